"""The public functions. Each gets facts from a method or an analysis, which `report` words."""
