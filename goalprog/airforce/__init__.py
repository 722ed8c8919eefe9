"""The Air Force's assignment of cadets to career fields (AFSCs), on top of the general model.

It adds degree tiers, commissioning sources and class percentiles, the files of afccp, and the
methods and studies of Reynolds's 2022 thesis. No package below this one imports it.
"""
