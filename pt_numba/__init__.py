"""The Pan-Tompkins QRS detector as Numba kernels, registered in NeuroKit2."""

__version__ = "0.1.0"
