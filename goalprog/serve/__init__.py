"""The local web page of `goalprog serve`, built on `Workbench` and the report's templates."""
