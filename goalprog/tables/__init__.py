"""Files and DataFrames as tables of text, however they were saved. Nothing here knows of cadets."""
