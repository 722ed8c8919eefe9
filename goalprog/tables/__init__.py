"""Files and DataFrames as tables of text, however they were saved."""
