"""`clockfall serve` and `clockfall demo`."""

from pathlib import Path
from typing import Annotated

import typer

from app.capacity.units_command import cmus_in
from app.terminal.options import (
    Auction,
    DatabaseUrl,
    DataDir,
    Host,
    ParametersDir,
    Port,
    PublicUrl,
    SigningKeyFile,
    settings_from,
    use_parameters_in,
)
from clearing.capacity.parameter_sets import DEFAULT_SET, parameter_sets


def serve(
    port: Port = 8000,
    host: Host = "127.0.0.1",
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
    workers: Annotated[int, typer.Option(min=1, max=64, help="More than one needs PostgreSQL.")] = 1,
    public_url: PublicUrl = None,
    signing_key_file: SigningKeyFile = None,
    require_totp: Annotated[
        bool | None, typer.Option(help="Whether people need an authenticator app. [default: they do]")
    ] = None,
    parameters_dir: ParametersDir = None,
) -> None:
    """Run the service.

    Example: clockfall serve --port 8000 --data-dir clockfall-data
    """
    from app.hosting import run_server

    use_parameters_in(parameters_dir)
    flags = {"database_url": database_url, "public_url": public_url, "require_totp": require_totp}
    run_server(
        settings_from(data_dir=data_dir, signing_key_file=signing_key_file, **flags), host, port, workers
    )


def demo(
    port: Annotated[
        int | None, typer.Option(min=0, max=65_535, help="[default: 8000, or any if taken]")
    ] = None,
    host: Host = "127.0.0.1",
    data_dir: Annotated[
        Path | None, typer.Option(help="Keep the demo here. [default: it is not kept]")
    ] = None,
    speed: Annotated[float, typer.Option(min=0.01, max=1000, help="2 is twice as fast.")] = 1,
    units: Annotated[Path | None, typer.Option(help="Your own CMUs, in place of generated ones.")] = None,
    auction: Auction = None,
    parameters: Annotated[
        str,
        typer.Option(metavar="NAME", help=f"A parameter set: {', '.join(parameter_sets())}, or your own."),
    ] = DEFAULT_SET,
    parameters_dir: ParametersDir = None,
) -> None:
    """Run the service with a sample auction and robot bidders. It takes about two minutes.

    Example: clockfall demo --speed 2
    """
    from app.capacity.demo.sample import sample_auction
    from app.cli.demo import run_demo

    use_parameters_in(parameters_dir)
    run_demo(host, port, data_dir, speed, sample_auction(parameters, cmus_in(units, auction)))
