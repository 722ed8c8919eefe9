"""The public functions. Each runs a method or an analysis, and presents it through `report`."""
