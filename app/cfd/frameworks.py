"""The frameworks that a CfD round's file can name."""

from app.files.named_sets import NamedSets
from clearing.cfd.framework import Framework
from clearing.cfd.frameworks import published_frameworks

FRAMEWORKS = NamedSets("framework", "framework", "unknown_framework", "cfd", published_frameworks, Framework)
