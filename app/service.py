"""The parts of one server, started and stopped together."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

import structlog
from sqlalchemy import select

from app.accounts.allowance import Allowance
from app.accounts.bid_reads import BidReads
from app.accounts.credentials import Keyring, new_id
from app.accounts.postman import Postman
from app.accounts.sign_in import Door
from app.accounts.verification_codes import CodeSheets
from app.intake.reading import Reading
from app.intake.room import Room, raise_file_limit
from app.limits import WRITES_A_SECOND, WRITES_IN_A_BURST
from app.live.clocks import Clock
from app.live.group_copies import GroupCopies
from app.live.headlines import Headlines
from app.live.keepers import Keeper
from app.live.listener import listen
from app.live.presence import Presence
from app.live.registry import Registry
from app.live.results_mail import ResultsMail
from app.live.runner import Server
from app.mail.smtp import MailServer
from app.metrics import Metrics
from app.proofs.keys import SigningKey
from app.proofs.rush_signing import RushSigning
from app.settings import Settings
from app.store.database import FAULTS, Database, open_database
from app.store.milestones import Milestones
from app.store.tables import shared_secrets
from app.visibility.views import Visibility
from clock.auction import LifeCycles, State, of_type

STALL_LIMIT = timedelta(seconds=10)
HEARTBEAT_S = 5
_UNLOAD_S = 60


class RunningTypes(NamedTuple):
    """What a server needs of the auction types to run them."""

    life_cycles: LifeCycles
    visibility: Visibility
    keepers: Mapping[str, Callable[[Database, Registry], Keeper]]
    results_events: Mapping[str, Mapping[type, str]]


@dataclass(frozen=True, slots=True)
class Service:
    settings: Settings
    database: Database
    server_id: str
    clock: Clock
    reading: Reading
    room: Room
    key: SigningKey
    rush_signing: RushSigning
    metrics: Metrics
    registry: Registry
    life_cycles: LifeCycles
    visibility: Visibility
    # By auction type.
    keepers: Mapping[str, Keeper]
    keyring: Keyring
    door: Door
    presence: Presence
    milestones: Milestones
    group_copies: GroupCopies
    writes: Allowance
    code_sheets: CodeSheets
    bid_reads: BidReads
    headlines: Headlines

    async def kept_state(self, shape: type[State], only_id: str) -> State | None:
        """The one log of another type, once its keeper has brought it up to date. None until it is opened."""
        if keeper := self.keepers.get(shape.type):
            await keeper.keep()
        state = await self.registry.state_of(only_id)
        return of_type(state, shape) if state else None


async def _every(period_s: float, chore: Callable[[], Awaitable[None]]) -> None:
    while True:
        await asyncio.sleep(period_s)
        try:
            await chore()
        except FAULTS:
            continue  # /readyz and the runners report a database that is down.
        except Exception:
            structlog.get_logger().exception("chore failed")


def _chores(service: Service) -> list[Awaitable[None]]:
    database, registry = service.database, service.registry
    chores: list[Awaitable[None]] = [
        _every(1, lambda: service.clock.synchronise(database)),
        _every(1, lambda: service.key.follow(database, service.clock.now())),
        service.metrics.watch_event_loop(),
        _every(1, service.presence.drop_revoked),
        _every(2, service.group_copies.look),
        _every(_UNLOAD_S, registry.unload_finished),
        _every(HEARTBEAT_S, service.presence.beat),
        *(_every(keeper.period_s, keeper.keep) for keeper in service.keepers.values()),
    ]
    if database.shared:
        chores += [
            _every(1, registry.survey),
            _every(3, service.presence.share),
            listen(database, registry, service.server_id),
            database.watchdog.watch(),
        ]
    return chores


@asynccontextmanager
async def run_service(
    settings: Settings, clock: Clock, stall_limit: timedelta, types: RunningTypes
) -> AsyncIterator[Service]:
    mail_server = MailServer.of(settings)
    async with open_database(settings) as database:
        await clock.synchronise(database)
        stored = await database.rows(select(shared_secrets))
        keys = {name: database.cipher.open(value, ("shared_secrets", name)) for name, value in stored}
        key = await SigningKey.open(settings, database, clock.now())
        database.sign = lambda document: key.signer.sign(document)  # The signer changes at a rotation.

        reading = Reading(clock, metrics := Metrics())
        server = Server(
            new_id(), types.life_cycles, types.visibility, database, clock, reading, key, metrics, stall_limit
        )
        keyring = Keyring(database)
        registry = Registry(server)
        service = Service(
            settings=settings,
            database=database,
            server_id=server.id,
            clock=clock,
            reading=reading,
            room=Room(raise_file_limit()),
            key=key,
            rush_signing=RushSigning(),
            metrics=metrics,
            registry=registry,
            life_cycles=types.life_cycles,
            visibility=types.visibility,
            keepers={name: make(database, registry) for name, make in types.keepers.items()},
            keyring=keyring,
            door=Door(database, keys["known_browsers"]),
            presence=Presence(server, keyring),
            milestones=Milestones(database),
            group_copies=GroupCopies(server, registry, settings.mail_url()),
            writes=Allowance(WRITES_A_SECOND, WRITES_IN_A_BURST),
            code_sheets=CodeSheets(database, keys["verification_codes"]),
            bid_reads=BidReads(database),
            headlines=Headlines(registry, types.visibility),
        )
        await service.registry.survey()
        chores = _chores(service)
        if mail_server:
            results_mail = ResultsMail(server, registry, types.results_events, settings.public_url)
            chores += [
                _every(1, results_mail.look),
                _every(1, Postman(database, mail_server, clock.now).deliver),
            ]
        tasks = [asyncio.ensure_future(chore) for chore in chores]
        try:
            yield service
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            await service.registry.stop()
            await service.rush_signing.close()
            keyring.close()
