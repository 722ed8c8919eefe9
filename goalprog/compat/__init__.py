"""What earlier releases offered in terms of cadets and AFSCs, kept for the programs that use it.

The released spellings of keys are in `goalprog.spellings`.
"""
