"""What is timed, how it is timed, and the tables and chart that are made of it."""
