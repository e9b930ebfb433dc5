"""The REST API: its limits, and how Django REST framework and its schema are set up."""

from policyadmin.runtime.settings import environment

API_BODY_KB = environment.number("API_BODY_KB", 256)
API_REQUESTS_PER_MINUTE = environment.number("API_REQUESTS_PER_MINUTE", 1200)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "policyadmin.api.callers.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["policyadmin.api.callers.RateLimit"],
    "DEFAULT_PARSER_CLASSES": ["policyadmin.api.bodies.ExactJson"],
    "DEFAULT_RENDERER_CLASSES": ["policyadmin.api.bodies.JsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "policyadmin.api.bodies.IgnoreAccept",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "policyadmin.api.errors.answer_exception",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "policyadmin",
    "VERSION": "1",
    "DESCRIPTION": (
        "The office's operations, with its roles and approvals. Money is a string with two "
        "decimals, and dates are ISO. Version 1 only ever gains routes, fields and values."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "policyadmin.api.schema.close_requests",
    ],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "GET_LIB_DOC_EXCLUDES": "policyadmin.api.schema.undocumented_bases",
}
