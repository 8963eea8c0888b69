"""Keeps the credentials that a URI may carry out of records, reports and messages."""

import re
from typing import Any
from urllib.parse import unquote

HIDDEN = "REDACTED"
# Any other value in a query may be a token.
_HARMLESS = re.compile(
    r"region|scheme|endpoint_override|allow_\w+|tls_\w+|smart_defaults|location|project_id|retry_limit_seconds|"
    r"enable_tls|background_writes|credential_kind|(blob|dfs)_storage_authority|replication|buffer_size|user"
)
_URI = re.compile(r"\b[a-zA-Z][\w+.-]*://[^\s'\"]*")
_LOGIN = re.compile(r"(?<=://)[^@:/?]*:(?!\d+[/?])([^@]*)@")
_PARAMETER = re.compile(r"(?<=[?&])([^=&]*)=([^&]*)")


def without_secrets(text: str) -> str:
    return _URI.sub(lambda uri: _PARAMETER.sub(_hide, _LOGIN.sub("", uri[0])), text)


def redacted(value: Any) -> Any:
    """`without_secrets` for every text in nested lists and dicts."""
    if isinstance(value, dict):
        return {key: redacted(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return list(map(redacted, value))
    return without_secrets(value) if isinstance(value, str) and "://" in value else value


def without_secrets_of(uri: str, message: str) -> str:
    """Also where a library quotes them apart from their URI. Short values, such as a token's flags, would hit words."""
    secrets = _LOGIN.findall(uri) + [
        value for key, value in _PARAMETER.findall(uri) if not _HARMLESS.fullmatch(key)
    ]
    message = without_secrets(message)
    for secret in secrets:
        if len(secret) > 5:
            message = message.replace(secret, HIDDEN).replace(unquote(secret), HIDDEN)
    return message


def _hide(parameter: re.Match[str]) -> str:
    return parameter[0] if _HARMLESS.fullmatch(parameter[1]) else f"{parameter[1]}={HIDDEN}"
