"""What every stage passes on: samples and their source, spans, classes of beat, and options."""
