"""The colours of all pictures."""

INK, MUTED, RULE, PANEL = "#1c2733", "#5d6b7a", "#c9d1d9", "#f2f5f8"
RATE, RANGE, MARK = "#173f6b", "#9fb4cc", "#c2185b"
PAPER_MAJOR, PAPER_MINOR = "#eeb4b4", "#fae5e5"
EVENTS = {
    "AF": "#3b6fd4",
    "tachycardia": "#e08214",
    "bradycardia": "#2a9d9f",
    "pause": MARK,
    "ventricular": "#7b3fb5",
    "VT": "#b5179e",
    "SVT": "#1f78b4",
    "AV block": "#8c5a2b",
    "unusable": "#7d8590",
}
LABEL_COLOURS = {"N": MUTED, "S": "#1f78b4", "V": MARK, "Q": "#e08214"}
