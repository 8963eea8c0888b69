"""Keeps the credentials that a URI may carry out of records, reports and messages."""

import re
from typing import Any
from urllib.parse import unquote

HIDDEN = "REDACTED"
# The value of any other parameter in a query may be a token.
_HARMLESS_KEY = re.compile(
    r"region|scheme|endpoint_override|allow_\w+|tls_\w+|smart_defaults|location|project_id"
    r"|retry_limit_seconds|enable_tls|background_writes|credential_kind"
    r"|(blob|dfs)_storage_authority|replication|buffer_size|user"
)
_URI = re.compile(r"\b[a-zA-Z][\w+.-]*://[^\s'\"]*")
# This matches USER:PASSWORD@ but not HOST:PORT/, and captures the password.
_LOGIN = re.compile(r"(?<=://)[^@:/?]*:(?!\d+[/?])([^@]*)@")
_PARAMETER = re.compile(r"(?<=[?&])([^=&]*)=([^&]*)")
# Outside a URI, a shorter value, such as one of a token's flags, would match ordinary words.
_MIN_SECRET_LENGTH = 6


def without_secrets(text: str) -> str:
    """Remove the login, and hide the tokens, of every URI in a text."""
    return _URI.sub(_uri_without_secrets, text)


def redacted(value: Any) -> Any:
    """Apply `without_secrets` to every text in nested lists and dicts. Tuples become lists."""
    if isinstance(value, dict):
        return {key: redacted(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [redacted(item) for item in value]
    if isinstance(value, str) and "://" in value:
        return without_secrets(value)
    return value


def without_secrets_of(uri: str, message: str) -> str:
    """Hide a URI's secrets in a library's message, even where it quotes them without the URI."""
    passwords = _LOGIN.findall(uri)
    tokens = [value for key, value in _PARAMETER.findall(uri) if not _HARMLESS_KEY.fullmatch(key)]
    message = without_secrets(message)
    for secret in passwords + tokens:
        if len(secret) >= _MIN_SECRET_LENGTH:
            message = message.replace(secret, HIDDEN).replace(unquote(secret), HIDDEN)
    return message


def _uri_without_secrets(uri: re.Match[str]) -> str:
    without_login = _LOGIN.sub("", uri[0])
    return _PARAMETER.sub(_parameter_without_secret, without_login)


def _parameter_without_secret(parameter: re.Match[str]) -> str:
    key = parameter[1]
    return parameter[0] if _HARMLESS_KEY.fullmatch(key) else f"{key}={HIDDEN}"
