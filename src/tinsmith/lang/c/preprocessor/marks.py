"""The token flags, and the kinds of token that never leave the preprocessor."""

from typing import Final

SPACE: Final = 1  # white space comes before the token
LINE_START: Final = 2  # the token is the first on its line
SPACING: Final = SPACE | LINE_START
PAINTED: Final = 4  # an identifier that is never to be expanded (C17 6.10.3.4)
FROM_BODY: Final = 8  # copied from a macro's definition

FIRST_MARK: Final = 70
DIRECTIVE: Final = 70  # a `#` that begins a line
END_OF_FILE: Final = 71
END_OF_MACRO: Final = 72  # the innermost macro being expanded may be used again
END_OF_ARGUMENT: Final = 73
