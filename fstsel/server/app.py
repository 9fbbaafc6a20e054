"""The HTTP application."""

import contextlib
from collections.abc import AsyncIterator, Callable, Sequence

from starlette.applications import Starlette

from fstsel.server.engine import Engine

# Another protocol's server: entered in each worker's event loop as it starts, and left once HTTP has finished.
Service = Callable[[], contextlib.AbstractAsyncContextManager[object]]


def application(engine: Engine, token: str | None = None, services: Sequence[Service] = ()) -> Starlette:
    @contextlib.asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        async with contextlib.AsyncExitStack() as stack:
            for service in services:
                await stack.enter_async_context(service())
            yield

    return Starlette(lifespan=lifespan)
