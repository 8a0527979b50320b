// A receipt whose contents are lines of `{ subject, text }`, as in prequalification and the register.

import { openDialog } from "../parts/dialog.js";
import { Table } from "../parts/table.js";
import { historyCard } from "./history.js";
import { receiptView } from "./receipt.js";

/** `linesOf` reads a receipt or its event. Gives `show(live, receipt)`, and the `tab` of all that was sent. */
export function linesReceipt(thing, linesOf) {
  function receiptBody(live, receipt, close) {
    const table = new Table({
      label: "What was received",
      pageSize: 10,
      columns: [
        { title: thing, name: "strong words", cell: ({ subject }) => subject },
        { title: "Received", name: "words", cell: ({ text }) => text },
      ],
    });
    const lines = linesOf(receipt);
    return () => receiptView(live, receipt, table.view(lines), close);
  }
  return {
    show: (live, receipt) =>
      openDialog("Receipt", (close) => receiptBody(live, receipt, close), { wide: true }),
    tab: (live) => ({
      id: "receipts",
      label: "Receipts",
      make: () => historyCard(live, { label: "What your company has sent", thing, linesOf, receiptBody }),
    }),
  };
}
