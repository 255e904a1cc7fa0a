"""The figures that the report and the pages share."""
