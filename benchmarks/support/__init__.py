"""What the accuracy, speed and regression benchmarks share."""
