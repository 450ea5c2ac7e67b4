"""The sandbox's own side: a clean interpreter that imports nothing else of Gridbid.

There this package stands under empty parents (see `__main__.py`).
"""
