"""fstsel serve"""

import argparse
import ipaddress
import os

from fstsel.cli.options import add_synthesizer, positive
from fstsel.errors import SettingsError
from fstsel.server.limits import Limits

TOKEN_VARIABLE = "FSTSEL_TOKEN"


def port(text: str) -> int:
    if not 0 <= int(text) < 1 << 16:
        raise ValueError(text)
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"If {TOKEN_VARIABLE} is set, HTTP clients must send it as a bearer token."
    parser.add_argument("--host", default="127.0.0.1", help="listen on this address (default: %(default)s)")
    parser.add_argument("--port", type=port, default=8000, help="0 takes any free port (default: %(default)s)")
    parser.add_argument("--workers", type=positive(int), default=1, metavar="N", help="processes (default: 1)")
    add_synthesizer(parser, voice=False)
    for kind, source in (("voice", "folder"), ("preset", "TOML file")):
        purpose = f"offer this {kind}, a name or {source}; repeatable, and the first is the default"
        parser.add_argument(
            f"--{kind}", dest=f"{kind}s", action="append", default=[], metavar=kind.upper(), help=purpose
        )
    usual = Limits()
    for flag, number, default, purpose in (
        ("--max-characters", positive(int), usual.characters, "the longest text"),
        ("--max-seconds", positive(float), usual.audio_seconds, "the longest speech"),
        ("--max-queue", positive(int), usual.queue, "the most requests under way in each worker"),
        ("--timeout", positive(float), usual.stall_seconds, "seconds to wait for a client that has stalled"),
    ):
        parser.add_argument(flag, type=number, default=default, metavar="N", help=f"{purpose} (default: {default})")
    parser.add_argument("--log-text", action="store_true", help="log users' texts, and the messages that quote them")
    parser.set_defaults(run=run)


def _token() -> str | None:
    token = os.environ.get(TOKEN_VARIABLE)
    if token is not None and not (token.strip() and token.isascii()):
        raise SettingsError(f"{TOKEN_VARIABLE} is empty or not ASCII; give it a secret in ASCII, or unset it")
    return token and token.strip()


def run(options: argparse.Namespace) -> None:
    from fstsel.server import log, running
    from fstsel.server.app import Service, application
    from fstsel.server.catalogue import Catalogue
    from fstsel.server.engine import Engine
    from fstsel.server.warming import warm

    token = _token()
    limits = Limits(options.max_characters, options.max_seconds, options.max_queue, options.timeout)
    listeners = [running.listen(options.host, options.port, limits)]
    announcement = f"listening on http://{running.address_of(listeners[0])}"
    catalogue = Catalogue(options.voices, options.grammar, options.presets, options.lexicon, dict(options.set))
    engine = Engine(catalogue, limits)
    services: list[Service] = []
    warm(catalogue)
    log.start(options.log_text)
    if token is None and not ipaddress.ip_address(listeners[0].getsockname()[0]).is_loopback:
        log.logger.warning("anyone who can reach this machine can use the server; set %s to limit that", TOKEN_VARIABLE)
    running.run(application(engine, token, services), listeners, limits, options.workers, announcement)
