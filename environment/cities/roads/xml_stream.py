"""Reads XML as a stream: a city's file is too large to hold as a tree. Entities are refused, never expanded."""

import re
from xml.parsers import expat

from ....runtime.errors import InputError

_ENTITY = "the file has an XML entity, and entities are not expanded"


class XmlStream:
    """A subclass sets the parser's handlers."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity

    def parse(self, text: str) -> None:
        # While an outside DTD is named, expat drops an unknown entity from an attribute in silence.
        body = re.sub(r"<!DOCTYPE[^>\[]{0,500}>", lambda found: "\n" * found[0].count("\n"), text.lstrip(), count=1)
        try:
            self.parser.Parse(body, True)
        except expat.ExpatError as error:
            line = error.lineno + text[: len(text) - len(text.lstrip())].count("\n")
            cause = expat.ErrorString(error.code)
            cause = _ENTITY if cause == expat.errors.XML_ERROR_UNDEFINED_ENTITY else f"the XML is damaged ({cause})"
            raise InputError(f"{self.source}, line {line}: {cause}") from None

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.source}, line {self.parser.CurrentLineNumber}: {cause}")

    def _refuse_entity(self, *_: object) -> None:
        raise self.error(_ENTITY)
