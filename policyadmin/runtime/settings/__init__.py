"""Django's settings, read from the environment. Importing them writes and starts nothing."""

from policyadmin.runtime.settings.api import *  # noqa: F403
from policyadmin.runtime.settings.company import *  # noqa: F403
from policyadmin.runtime.settings.core import *  # noqa: F403
from policyadmin.runtime.settings.intake import *  # noqa: F403
from policyadmin.runtime.settings.mail import *  # noqa: F403
from policyadmin.runtime.settings.web import *  # noqa: F403
