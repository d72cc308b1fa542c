"""Formats that are known but not read. Some are text, and must not pass for a table."""

import codecs
import re
from pathlib import Path

from .recording import ReadError

BARE_SAMPLES = (
    "if it holds bare binary samples, look up their type and rate in the recorder's manual, and "
    'call for example pt_numba.analyze(numpy.fromfile(path, "<i2"), sampling_rate=250)'
)

PACKED_OR_WIDE_TEXT = (b"\x1f\x8b", b"PK\x03\x04", codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)

_PROBE_BYTES = 4096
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
            way = f"load its samples with {reader} for pt_numba.analyze or pt_numba.detect"
            raise ReadError(path, f"it is {name}, which is not read here; {way}")


def is_binary(path: Path) -> bool:
    """Whether a file that could not be read as a table is no text at all, and no archive."""
    with path.open("rb") as file:
        head = file.read(_PROBE_BYTES)
    if head.startswith(PACKED_OR_WIDE_TEXT):
        return False
    text = head.replace(b"\0", b"").decode(errors="replace")
    odd = sum(not (c.isprintable() or c in "\t\n\r") or c == "\ufffd" for c in text)
    # Small 16-bit samples can all be letters, but unlike UTF-16 text they have hardly a space.
    has_words = sum(map(str.isspace, text)) > len(text) / 100
    return odd > len(text) / 10 or (b"\0" in head and not has_words)
