"""The `pt-numba` command line. Each command loads its module when run, to keep --help quick."""

import argparse
import gc
import importlib
import math
import os
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from .._data.options import HIGHEST_RATE, LOWEST_RATE
from .._rhythm.limits import DEFAULTS, NIGHT, RANGES
from .._version import __version__
from .moments import Moment, parse_moment


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 on success, 1 for bad input and 2 for bad arguments."""
    arguments = _parser().parse_args(argv)
    try:
        command = importlib.import_module(f".{arguments.command}", __package__)
        status: int = command.run(arguments) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has left, as `head` does. Python flushes once more on exit, so give it a sink.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError) as error:
        print(f"pt-numba: {error}", file=sys.stderr)
        return 1
    return status


def program() -> int:
    """`main` in a process of its own."""
    # Imports leave a great many objects that live to the end. Searching them for garbage over
    # and over, and once more on exit, would only cost time.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pt-numba",
        description="Analyse Holter ECG. Research software, not a medical device.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary, define in (
        ("analyze", "report the beats, rhythm, HRV and QT of ECG files", _define_analyze),
        ("compile", "compile any kernels that were not built with the package", None),
        ("demo", "analyse a simulated day of ECG, and write its report", _define_demo),
        ("plot", "draw the detector's stages over a stretch of an ECG file", _define_plot),
        ("score", "compare detected beats with the annotations of WFDB records", _define_score),
        ("view", "check and correct a recording or a cohort in the browser", _define_view),
    ):
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(command=name)
        if define:
            define(command)
    return parser


def _define_analyze(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="FILE", help="an ECG file, a WFDB record or a folder of them"
    )
    _define_reading(parser)
    _define_detector(parser)
    _define_beats(parser, "use these beats and labels in place of the detector's")
    _define_edits(parser)
    parser.add_argument(
        "--epochs",
        metavar="SECONDS|FILE|DIR|annotations",
        help="also write the rates, ectopy and HRV of each epoch. Give the epochs' length in "
        "seconds, a table of them such as a BIDS events.tsv, a folder of such tables, or the word "
        "annotations for those of an EDF+ recording. Needs --out",
    )
    _define_limits(parser)
    _define_outputs(parser)
    _define_cohort(parser)


def _define_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--channel",
        action="append",
        metavar="NAME|INDEX",
        help="an ECG channel; repeat the flag to combine leads (default: all labelled as ECG)",
    )
    parser.add_argument(
        "--sampling-rate",
        type=check_number("Hz", LOWEST_RATE, HIGHEST_RATE),
        metavar="HZ",
        help="for a file that does not give its rate",
    )


def _define_detector(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--preset",
        default="human",
        metavar="NAME",
        help="human, neonate, dog, rabbit, rat or mouse (default: human)",
    )
    parser.add_argument(
        "--rules",
        choices=("holter", "paper"),
        default="holter",
        help="the detector's rules: holter (the default), or paper for Pan and Tompkins's of 1985",
    )


def _define_beats(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--beats",
        metavar="FILE|EXT|DIR",
        help=f"{purpose}: an edited beat table, a WFDB annotation file, an annotator such as atr, "
        "or a folder of such files",
    )


def _define_edits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--edits",
        metavar="FILE|DIR",
        help="apply the corrections in this file, or in a folder of NAME.edits.csv files; with "
        "--out they are saved there for later runs",
    )
    parser.add_argument(
        "--no-edits",
        dest="stored_edits",
        action="store_false",
        help="for this run, ignore the corrections saved in the --out folder",
    )


def _define_limits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("limits", "The defaults follow the preset.")
    for name, unit, meaning in (
        ("bradycardia_bpm", "bpm", "a heart rate under this is bradycardia"),
        ("tachycardia_bpm", "bpm", "a heart rate over this is tachycardia"),
        ("pause_s", "seconds", "the shortest RR interval that is a pause"),
        ("episode_s", "seconds", "the shortest bradycardia or tachycardia that is an episode"),
    ):
        group.add_argument(
            f"--{name.split('_')[0]}",
            dest=name,
            type=check_number(unit, *RANGES[name]),
            metavar=unit.upper(),
            help=f"{meaning} (human: {getattr(DEFAULTS['human'], name):g})",
        )
    group.add_argument(
        "--night",
        nargs=2,
        type=check_number("hours", 0, 24),
        default=NIGHT,
        metavar=("FROM", "TO"),
        help=f"the clock hours that count as night for HRV (default: {NIGHT[0]:g} {NIGHT[1]:g})",
    )


def _define_outputs(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print each summary as a line of JSON")
    group.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="write the beats, WFDB annotations, a summary and a PDF report into this folder",
    )
    group.add_argument("--no-pdf", dest="pdf", action="store_false", help="leave the report out")
    group.add_argument(
        "--force", action="store_true", help="analyse again what is already finished in DIR"
    )


def _define_cohort(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("many recordings").add_mutually_exclusive_group()
    group.add_argument(
        "--workers", type=_count, metavar="N", help="local processes (default: one for each core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def _define_demo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--hours",
        type=check_number("hours", 0.01, 168),
        default=24.0,
        help="length of the simulated recording (default: 24)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("pt-numba-demo"),
        metavar="DIR",
        help="the folder for the report and the other results (default: pt-numba-demo)",
    )


def _define_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="FILE", help="an ECG file or a WFDB record")
    parser.add_argument(
        "--start",
        type=_moment,
        default=Moment(0.0),
        metavar="TIME",
        help="seconds, M:SS or H:MM:SS from the start of the recording (default: 0), or a clock "
        "time as the report prints it: 2024-02-27T01:53:30 or day2T01:53:30",
    )
    parser.add_argument(
        "--duration",
        type=check_number("seconds", 0.05, 3600),
        metavar="SECONDS",
        help="length of the stretch (default: 10, scaled by the preset)",
    )
    parser.add_argument(
        "--lead",
        metavar="NAME|INDEX",
        help="which of the channels in use to draw (default: 0, the first)",
    )
    parser.add_argument(
        "--annotator",
        type=_extension,
        metavar="EXT",
        help="compare with the WFDB annotation file of this extension, and mark the errors",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="PICTURE",
        help="write a .png, .pdf or .svg file instead of opening a window",
    )
    _define_reading(parser)
    _define_detector(parser)
    _define_beats(parser, "show the labels of these beats")


def _define_score(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        type=Path,
        metavar="RECORD_OR_FOLDER",
        help="a local WFDB record, by name or by one of its files, or a folder of records",
    )
    parser.add_argument(
        "--channel",
        action="append",
        metavar="NAME|INDEX",
        help="the ECG channel; repeat the flag to combine leads (default: 0, the first)",
    )
    parser.add_argument(
        "--annotator",
        type=_extension,
        default="atr",
        metavar="EXT",
        help="extension of the reference annotation files (default: atr)",
    )
    _define_detector(parser)
    parser.add_argument(
        "--window",
        type=check_number("seconds", 0.001, 1),
        default=0.15,
        metavar="SECONDS",
        help="how far a detection may lie from its beat (default: 0.15)",
    )
    parser.add_argument("--labels", action="store_true", help="also score the labels V and S")


def _define_view(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        metavar="RECORDING|DIR",
        help="an ECG file, a folder of them, or a folder of results",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="the folder for the results and the edits; the options of the last analysis into it "
        "are kept (default: pt-numba-results)",
    )
    parser.add_argument(
        "--port", type=_port, default=0, metavar="N", help="on 127.0.0.1 (default: a free one)"
    )
    parser.add_argument(
        "--no-browser", dest="browser", action="store_false", help="only print the address"
    )


def check_number(unit: str, low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            allowed = f"from {low:g} to {high:g} {unit}"
            raise argparse.ArgumentTypeError(f"must be {allowed}, got {text!r}")
        return value

    return parse


def _moment(text: str) -> Moment:
    try:
        return parse_moment(text)
    except ValueError:
        forms = (
            "seconds, M:SS, H:MM:SS, or a clock time such as 2024-02-27T01:53:30 or day2T01:53:30"
        )
        raise argparse.ArgumentTypeError(f"must be {forms}, got {text!r}") from None


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, got {text!r}")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"must be a port from 0 to 65535, got {text!r}")
    return int(text)


def _extension(text: str) -> str:
    if not re.fullmatch(r"\.?\w[\w.-]*", text):
        raise argparse.ArgumentTypeError(f"must be a file extension such as atr, got {text!r}")
    return text.removeprefix(".")
