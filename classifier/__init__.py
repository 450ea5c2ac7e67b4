"""Labels strategies by their earnings. See docs/classification.md."""

from classifier.agents import classify
from classifier.classification import Classification
from classifier.expected import mix_weights

__all__ = ["Classification", "classify", "mix_weights"]
