"""Tell whether a folder holds the very data that the manual's figures were measured on."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

MEASURED = {
    "mitdb": "af560415e00a16f2f6b2a7b113b34c22e1e3a9d5a304cfdc6c1e929a691b79cd",
    "nstdb": "8e8a6174cc6b58f0a7c1614264d8f3068317215504dbd3c691d5b270f2cb3f14",
    "qtdb": "304a39ae708051f77acfa72ba2fa421daf7291f0b91adae5b1561d6bc04f6dda",
    "ludb": "4979019d82eaa950e2b7e8edef30f3f1761ceaaa62cfed6f9b893f84bbdb206d",
    "ludb-more": "8b47fb7ad518ef77264c97f1c54f89c6320832285c411105d8fcb5ee41faa45d",
    "svdb": "054463365c770558f1370590293ba0d34adae9c6babb2f496eabd4e48fbdb5b8",
    "vfdb": "a219e7c9135c8c82dbb15baddbc46d94b34e5739041089229f56cef5405a568c",
    "ltafdb": "3d1253a9b54c9893424481874b9ee8ac8b08ddd1d5221104c18193f32a549f73",
    "cpsc2021": "c733d4543eef49c1c988dee34512594b877a0abf8b117afa85db2ca5abc6b5b9",
    "asystole": "622f4de9cf69f07cb5838df60427b5ab92bfbb1d79d63b450ecd518dd123c1a9",
    "cinc2017": "421f62690c84c8a5ec9e7693805847a4efdfa32f975abce0e8272c724d0b30ea",
    "cpsc2019": "8ad2a66d1c69012313b283a3c7165a26357dfb5e64c444f9d51d403a64fc9ed0",
    "cpsc2019-more": "4cf0ba127cc90c73acf76014a28429edd2f27058278f66d2aec9a51b3d837a2a",
    "physiozoo": "f0abb19813316a4fa74fbcadc06b94b80268e6040cbb67417af9613c85fd23c7",
}

# The measured copies of these were rewritten from exports, so no download equals them.
REWRITTEN = {
    "afdb": "its figures were measured on a text dump of these annotations",
    "cudb-beats": "its figures were measured with inferred flutter marks, so yours will differ",
}


def fingerprint(folder: Path, names: Iterable[str]) -> str:
    """One checksum over these files. A header's line ends vary between copies, and do not count."""
    digest = hashlib.sha256()
    for name in sorted(names):
        content = (folder / name).read_bytes()
        if name.endswith(".hea"):
            content = content.replace(b"\r\n", b"\n")
        digest.update(name.encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()
