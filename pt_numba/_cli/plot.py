"""`pt-numba plot`: the detector's stages over a stretch of a file, in a window or as a picture."""

import math
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt

from .._analysis.job import Job
from .._analysis.lookup import supplied_for
from .._analysis.options import make_options
from .._detect.settings import make_settings
from .._io import ReadError, Recording, open_recording
from .._io.binary import BinaryRecording
from .._io.wfdb.record import WfdbRecording
from .._outputs.atomic import write_whole
from .._outputs.replacing import is_among
from .._rhythm import Concluded
from .._stages.assembly import assemble
from .._stages.picture import draw_labels
from .._stages.request import Reference, ShownLead, choose_stretch
from .._stages.result import Stages
from .._wording import Clock
from .messages import tell
from .moments import ambiguity, seconds_of

_FORMATS = (".png", ".pdf", ".svg")
_DOTS_PER_INCH = 130


def run(arguments: Namespace) -> None:
    """Show or write the picture."""
    if arguments.out is None:
        _check_screen()
    elif arguments.out.suffix.lower() not in _FORMATS:
        raise ValueError(f"--out must end in {', '.join(_FORMATS)}, got {str(arguments.out)!r}")
    stages, beats = _read_stages(arguments)
    figure = stages.plot()
    try:
        draw_labels(figure.axes[0], stages, beats)
        if arguments.out is None:
            plt.show()
        else:
            kind = arguments.out.suffix[1:].lower()
            write_whole(arguments.out, partial(figure.savefig, format=kind, dpi=_DOTS_PER_INCH))
    finally:
        plt.close(figure)


def _check_screen() -> None:
    """Without a screen Matplotlib falls back on a canvas that shows nothing."""
    probe = plt.figure()
    plt.close(probe)
    if probe.canvas.required_interactive_framework is None:
        raise ValueError("no window can be opened here: write a picture with --out stages.png")


def _read_stages(arguments: Namespace) -> tuple[Stages, Concluded]:
    recording = open_recording(
        arguments.path, channels=arguments.channel, sampling_rate=arguments.sampling_rate
    )
    inputs, reference = list(recording.files), None
    if arguments.annotator:
        marks_file, reference = _read_reference(arguments, recording)
        inputs.append(marks_file)
    if supplied := arguments.beats and supplied_for(arguments.beats, arguments.path):
        inputs.append(supplied.path)
    if (out := arguments.out) and is_among(out, inputs):
        raise ValueError(f"--out {out} is one of the files being read: choose another name")
    length_s = (recording.length or math.inf) / recording.sampling_rate
    clock = Clock(recording.start_time, recording.has_date, length_s)
    if doubt := ambiguity(arguments.start, clock):
        tell(f"{arguments.path}: warning: {doubt}")
    try:
        settings = make_settings(recording.sampling_rate, arguments.preset, arguments.rules, {})
        stretch = choose_stretch(settings, seconds_of(arguments.start, clock), arguments.duration)
        stages = assemble(_source(recording, arguments.lead), stretch, settings, reference)
    except ReadError:
        raise
    except ValueError as error:
        raise ReadError(arguments.path, str(error)) from error
    # The labels are those of `analyze`, which judges each beat beside the whole recording.
    options = make_options(
        channels=arguments.channel,
        sampling_rate=arguments.sampling_rate,
        preset=arguments.preset,
        rules=arguments.rules,
    )
    beats = Job(arguments.path, arguments.path, options, supplied=supplied or None).run()[0].beats
    for warning in recording.warnings:
        tell(f"{arguments.path}: warning: {warning}")
    return stages, beats


def _source(recording: Recording, wanted: str | None) -> ShownLead:
    """The detector gets the stored values, as in `analyze`; the picture is in physical units."""
    lead = 0 if wanted is None else _find_lead(recording.channels, wanted)
    subject = f"{recording.name}, {recording.channels[lead]}"
    source = ShownLead(recording.chunks(), lead, subject, recording.units[lead])
    if isinstance(recording, BinaryRecording):
        return source._replace(gain=recording.gains[lead], baseline=recording.baselines[lead])
    return source


def _find_lead(channels: Sequence[str], wanted: str) -> int:
    """By name first, since a channel may be called "1"."""
    named = [k for k, name in enumerate(channels) if name.casefold() == wanted.casefold()]
    if len(named) == 1:
        return named[0]
    if wanted.isdecimal() and int(wanted) < len(channels):
        return int(wanted)
    choices = ", ".join(f"{k} ({name})" for k, name in enumerate(channels))
    raise ValueError(f"--lead must name one of the channels in use, {choices}; got {wanted!r}")


def _read_reference(arguments: Namespace, recording: Recording) -> tuple[Path, Reference]:
    from .._io.wfdb.annotated import file_of, read_annotations_of  # wfdb is slow to import

    if not recording.files:
        raise ReadError(arguments.path, "--annotator needs a local file")
    if arguments.sampling_rate and isinstance(recording, WfdbRecording):
        cause = "its annotations count at the header's rate, so leave out --sampling-rate"
        raise ReadError(arguments.path, cause)
    record, annotator = recording.files[0].with_suffix(""), arguments.annotator
    marks = read_annotations_of(record, annotator, recording)
    return file_of(record, annotator), Reference(marks.beats, marks.flutter)
