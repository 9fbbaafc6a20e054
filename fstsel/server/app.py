"""The HTTP application: its routes, who may use them, and its log."""

import contextlib
import hmac
import time
from collections.abc import AsyncIterator, Callable, Sequence
from importlib.resources import files
from typing import Any

from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fstsel.server import native_routes, openai_routes
from fstsel.server.engine import Engine
from fstsel.server.limits import Refusal
from fstsel.server.log import logger
from fstsel.server.responses import ERROR_HANDLERS, OUTCOME, error_response

# Another protocol's server: entered in each worker's event loop as it starts, and left once HTTP has finished.
Service = Callable[[], contextlib.AbstractAsyncContextManager[object]]

_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; img-src data:; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}


def _asset(path: str, name: str, media_type: str) -> Route:
    content = files("fstsel.server").joinpath(name).read_bytes()

    async def asset(_: Request) -> Response:
        return Response(content, headers=_PAGE_HEADERS, media_type=media_type)

    return Route(path, asset)


def _route_of(scope: Scope, routes: Sequence[Route]) -> Route | None:
    """By the router's own test, so that no spelling of a path reaches a route unseen."""
    return next((route for route in routes if route.matches(scope)[0] is not Match.NONE), None)


class _Logged:
    """Middleware that logs a line for each request to these routes, with nothing that the client wrote."""

    def __init__(self, app: ASGIApp, routes: Sequence[Route]) -> None:
        self.app, self.routes = app, routes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (route := _route_of(scope, self.routes)) is None:
            return await self.app(scope, receive, send)
        start, status = time.perf_counter(), 500

        async def noting(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            return await self.app(scope, receive, noting)
        finally:
            milliseconds = 1000 * (time.perf_counter() - start)
            logger.info("%s %d %.0f ms %s", route.path, status, milliseconds, scope.get(OUTCOME, ""))


class _Guarded:
    """Middleware that asks for the token at these routes, before any of the body is read."""

    def __init__(self, app: ASGIApp, routes: Sequence[Route], token: str) -> None:
        self.app, self.routes, self.token = app, routes, token.encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self.app
        if _route_of(scope, self.routes):
            scheme, _, token = dict(scope["headers"]).get(b"authorization", b"").partition(b" ")
            if scheme.lower() != b"bearer" or not hmac.compare_digest(token.strip(), self.token):
                message = "the token is missing or wrong; send the header `Authorization: Bearer TOKEN`"
                app = await error_response(Request(scope), Refusal(message, "invalid_api_key", 401))
        await app(scope, receive, send)


def application(
    engine: Engine, token: str | None = None, services: Sequence[Service] = (), origins: Sequence[str] = ()
) -> Starlette:
    @contextlib.asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        async with contextlib.AsyncExitStack() as stack:
            for service in services:
                await stack.enter_async_context(service())
            yield

    api = [
        Route("/v1/audio/speech", openai_routes.speech, methods=["POST"]),
        Route("/v1/models", openai_routes.models),
        Route("/v1/models/{id:path}", openai_routes.model),
        Route("/v1/speak", native_routes.speak, methods=["POST"]),
        Route("/v1/voices", native_routes.voices),
    ]
    # Open WebUI asks for these without its key.
    menus = [
        Route("/v1/audio/models", openai_routes.audio_models),
        Route("/v1/audio/voices", openai_routes.audio_voices),
    ]
    public = [
        *menus,
        Route("/health", native_routes.health),
        _asset("/", "page.html", "text/html"),
        _asset("/page.css", "page.css", "text/css"),
        _asset("/page.js", "page.js", "text/javascript"),
    ]
    # By keyword: Starlette before 0.41.3 passes `app` so, which positional arguments would collide with.
    middleware = [Middleware(_Logged, routes=[*api, *menus])]
    if origins:  # outside the guard: a preflight has no token, and a page must be able to read a 401
        allowed: dict[str, Any] = {"allow_origins": origins, "allow_methods": ["GET", "POST"], "allow_headers": ["*"]}
        middleware.append(Middleware(CORSMiddleware, **allowed, expose_headers=["Retry-After"]))
    if token:
        middleware.append(Middleware(_Guarded, routes=api, token=token))
    app = Starlette(routes=[*api, *public], middleware=middleware, exception_handlers=ERROR_HANDLERS, lifespan=lifespan)
    app.state.engine = engine
    return app
