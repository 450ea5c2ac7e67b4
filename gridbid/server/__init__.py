"""The processes behind `gridbid serve`: the web server and its job workers."""
