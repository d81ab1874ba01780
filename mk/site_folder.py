"""Prints the folder under a prefix in which this Python looks for packages, or would if it were
installed there. It is three levels deep, as lib/python3.11/site-packages is."""
import os
import site
import sys

folders = [os.path.relpath(folder, sys.argv[1])
           for folder in [*site.getsitepackages(), site.getusersitepackages()]]
print(next((folder for folder in folders if folder.startswith("lib") and folder.count("/") == 2),
           "lib/python%d.%d/site-packages" % sys.version_info[:2]))
