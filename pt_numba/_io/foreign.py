"""Formats that are known but not read. Some are text, and must not pass for a table."""

import re
from pathlib import Path

from .recording import ReadError

_XML = rb"\s*<(?:\?xml|!DOCTYPE|(?!NA>)[A-Za-z][\w:]*(?:\s+[\w:]+=|>\s*<))"
# The format, what its first bytes or its suffix look like, and what reads it.
_FOREIGN = (
    ("XML", _XML, "ecgdatakit (GE MUSE, Philips, HL7 aECG), muse2wfdb (GE) or sierraecg (Philips)"),
    ("BrainVision", rb"Brain ?Vision|.*\.(?:vhdr|vmrk|eeg)$", "mne.io.read_raw_brainvision"),
    ("GDF", rb"GDF \d", "mne.io.read_raw_gdf"),
    ("FIF or EEGLAB", rb".*\.(?:fif|fdt)$", "mne.io.read_raw"),
    ("DICOM", rb".{0,128}DICM|.*\.dcm$", "pydicom"),
    ("SCP-ECG or MFER", rb".{0,16}SCPECG|.*\.(?:scp|mwf)$", "BioSig"),
    ("HDF5", rb"\x89HDF", "h5py"),
    ("Parquet or Feather", rb"PAR1|ARROW1", "pandas"),
    ("JSON", rb".*\.json$", "json.load"),
    ("WAV", rb"RIFF.{0,4}WAVE", "soundfile.read"),
    ("TDMS", rb"TDSm", "npTDMS"),
    ("XDF", rb"XDF:", "pyxdf"),
    ("Spike2 or Axon", rb"ABF[ 2]|.*\.smrx?$", "Neo"),
    ("LabChart's own format", rb".*\.adi(?:cht|dat)$", "adi-reader, or export it as text"),
)


def refuse_if_foreign(path: Path, head: bytes) -> None:
    """Name the format, and the way from it to `detect`."""
    narrow = re.sub(rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0", b"", head)
    for name, pattern, reader in _FOREIGN:
        if re.match(pattern, narrow + path.suffix.lower().encode(errors="replace"), re.DOTALL):
            way = f"load its samples with {reader}, and pass them to pt_numba.detect"
            raise ReadError(path, f"it is {name}, which is not read here; {way}")
