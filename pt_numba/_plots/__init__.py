"""What the report and the picture of the stages share: colours, lettering, traces and spans."""
