"""Paragraph 9: suppliers share the Settlement Body's costs by their net demand."""

from fractions import Fraction
from typing import Annotated

from pydantic import Field

from clearing.documents import Name, record
from clearing.exact import Pence, bad_value
from clearing.refusal import quoted
from settlement.phrases import Phrase
from settlement.quantities import WattHours, mwh, share_out
from settlement.working import Inputs, Working, paragraph


@record
class Supplier:
    supplier: Name
    demand_wh: Annotated[WattHours, Field(alias="demand_mwh")]
    # The output of its generation that is connected to a distribution network.
    generation_wh: Annotated[WattHours, Field(alias="embedded_generation_mwh")]

    @property
    def net_demand_wh(self) -> int:
        return max(self.demand_wh - self.generation_wh, 0)


@record
class Levy:
    amount_pence: Annotated[Pence, Field(alias="amount_gbp")]
    suppliers: tuple[Supplier, ...]

    def __post_init__(self) -> None:
        names = set()
        for each in self.suppliers:
            if each.supplier in names:
                raise bad_value("repeated_supplier", f"{quoted(each.supplier)} is listed twice")
            names.add(each.supplier)
        if not any(each.net_demand_wh for each in self.suppliers):
            raise bad_value("invalid_value", "no supplier has any net demand, so the levy cannot be shared")


def levy_shares(levy: Levy) -> dict[str, Working]:
    demands_wh = [each.net_demand_wh for each in levy.suppliers]
    amount, all_demand, shares = Fraction(levy.amount_pence, 100), mwh(sum(demands_wh)), {}
    for each, share_pence in zip(levy.suppliers, share_out(levy.amount_pence, demands_wh), strict=True):
        inputs: Inputs = {"PA": amount, "Ds": _net_demand(each), "ΣDs": all_demand}
        value, name = Fraction(share_pence, 100), each.supplier
        shares[name] = Working(Phrase("levy"), name, value, "£", Phrase("levy"), inputs, paragraph("9(1)"))
    return shares


def _net_demand(each: Supplier) -> Working:
    inputs: Inputs = {Phrase("demand"): mwh(each.demand_wh), Phrase("generation"): mwh(each.generation_wh)}
    value = mwh(each.net_demand_wh)
    formula = Phrase("net_demand")
    return Working(Phrase("net_demand"), each.supplier, value, "MWh", formula, inputs, paragraph("9(2)"))
