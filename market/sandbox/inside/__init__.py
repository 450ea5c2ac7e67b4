"""The sandbox's own side: a clean interpreter that imports nothing else of Gridbid.

There this folder is the package `_gridbid` (see `__main__.py`), so its imports are relative.
"""
