"""Writes YAML that Hydra reads back with the same values. It does not import Hydra."""

import re

import yaml


class ConfigDumper(yaml.SafeDumper):
    """Also quotes text such as 1e3, which Hydra would take for a number."""


ConfigDumper.add_implicit_resolver(
    tag="tag:yaml.org,2002:float",
    regexp=re.compile(r"^[-+]?[\d._]+[eE][-+]?\d+$"),
    first=list("-+0123456789."),
)
