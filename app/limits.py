"""How much the service takes. Past a limit, the answer is a quick refusal that names it."""

UPLOAD_BYTES = 64 * 2**20
MESSAGE_BYTES = 64 * 2**10
JSON_DEPTH = 32
WRITES_A_SECOND = 100
WRITES_IN_A_BURST = 1000
DOCUMENT_BYTES_A_COMPANY = 4 * 2**30
ACCESS_CHANGES_IN_A_BURST = 1000
