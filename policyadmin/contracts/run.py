"""What every rule is given: a policy, its contract, and the means to record what follows."""

from policyadmin.contracts.contract import Contract
from policyadmin.contracts.market import Market
from policyadmin.contracts.policy import Policy
from policyadmin.contracts.recorder import Recorder


class Run(Recorder):
    def __init__(self, policy: Policy, contract: Contract, market: Market) -> None:
        super().__init__(policy, contract.rules_for(policy, market), market)
        self.contract = contract
