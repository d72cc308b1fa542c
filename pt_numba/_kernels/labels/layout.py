"""The shapes of the labelling networks, which the kernels and the training share."""

CHANNELS = 32
# After a first layer that reads one row of features, each reads three rows of the last: these.
TAPS = ((-1, 0, 1), (-2, 0, 2), (-9, -4, 1))
ROWS_BACK = -sum(taps[0] for taps in TAPS)
ROWS_AHEAD = sum(taps[-1] for taps in TAPS)
# The review's network need not wait, and looks as far ahead as back.
REVIEW_TAPS = tuple((-apart, 0, apart) for apart in (1, 2, 4, 8, 16))
REVIEW_ROWS = sum(taps[-1] for taps in REVIEW_TAPS)
MOST_LAYERS = len(REVIEW_TAPS)
FEATURE_ONE = 32  # the review keeps its features as bytes

# The outputs: the logits of N, S, V and Q, and how much this lead should count among several.
CLASSES = 4
LEAD_WEIGHT = CLASSES
LEAST_LEAD_WEIGHT = 0.01
