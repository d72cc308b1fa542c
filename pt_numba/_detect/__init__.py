"""From samples to beats: options, blocks, threads and leads, round the compiled kernels."""
