import asyncio

import orjson
import psutil
import pytest

from app.proofs.rush_signing import RushSigning
from tests.support.logs import OPERATOR

DOCUMENTS = [{"kind": "receipt", "by": f"Zoë\n{number}", "note": "x" * number**2} for number in range(300)]


def helpers():
    return [each for each in psutil.Process().children() if "signing_process" in str(each.cmdline())]


@pytest.mark.parametrize("helper_dies", [False, True])
async def test_a_rush_is_signed_as_single_receipts_are(helper_dies):
    signing, others = RushSigning(), helpers()

    async def rush():
        abandoned, *answers = (asyncio.Future() for _ in range(len(DOCUMENTS) + 1))
        for document, answer in zip(DOCUMENTS, answers, strict=True):
            signing.sign(OPERATOR, document, answer)
            if document is DOCUMENTS[20]:
                signing.sign(OPERATOR, document, abandoned)
                abandoned.cancel()
        await asyncio.sleep(0)
        return orjson.loads(orjson.dumps(await asyncio.gather(*answers)))

    expected = [OPERATOR.sign(each) for each in DOCUMENTS]
    async with asyncio.timeout(60):
        while signing._pipe is None:
            assert await rush() == expected
    [helper] = [each for each in helpers() if each not in others]
    if helper_dies:
        helper.kill()
    assert await rush() == expected
    await signing.close()
    assert not helper.is_running()
