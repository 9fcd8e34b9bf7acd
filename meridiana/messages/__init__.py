"""How Meridiana speaks: the user's language, and the one error that bad input raises."""

from meridiana.messages.errors import InputError
from meridiana.messages.translation import N_, _, current_language, language

__all__ = ["N_", "InputError", "_", "current_language", "language"]
