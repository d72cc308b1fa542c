"""The network's shape, which the kernels and the training share. See `docs/algorithm.md`."""

FRAME_RATE = 25  # answers a second
TRAINED_RATE = 125  # steps a second, in training. The filters are resampled for other rates
CHANNELS = 16
MOST_TAPS = 40  # of each filter in front of the layers, at any working rate
TILE = 8  # frames worked out together
SIZE_TILES = 5  # the signal is measured against its mean size over these
# Each layer looks at a frame and at two others this far away. The last layer gives the answers.
DILATIONS = (1, 2, 4, 8, 16, 24, 6, 2, 1)
REACH = sum(DILATIONS)

# Fixed point, which is twice as fast as float32 and cannot round differently on another CPU.
VALUE_ONE = 2**8
VALUE_LIMIT = 32
WEIGHT_BITS = 12
FEATURE_RANGE = 4.0

# The answers: log-odds that a beat is here, that no heart is beating, and that it flutters.
BEAT, ABSENT, VENTRICULAR = range(3)
ANSWER_OFFSET = VALUE_LIMIT // 2  # added to each, so that the last layer is rectified like the rest
