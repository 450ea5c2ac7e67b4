"""One game of six at-cost sellers in ASSUME. `tournament_assume` runs it in ASSUME's environment.

Reads the load as JSON on standard input, and prints the seconds taken and each period's price.
"""

import json
import sys
import time
from datetime import datetime, timedelta
from importlib import import_module
from typing import Any


def main() -> None:
    load: list[float] = json.load(sys.stdin)
    assume: Any = import_module("assume")
    objects: Any = import_module("assume.common.market_objects")
    forecasters: Any = import_module("assume.common.forecaster")
    series: Any = import_module("assume.common.fast_pandas")
    rules: Any = import_module("dateutil.rrule")

    started = time.perf_counter()
    hour = timedelta(hours=1)
    start = datetime(2020, 1, 1)  # noqa: DTZ001 - ASSUME takes naive times
    end = start + (len(load) + 1) * hour
    index = series.FastIndex(start, end, freq="h")
    world = assume.World(log_level="ERROR")
    world.setup(start=start, end=end, simulation_id="blocks", save_frequency_hours=None)
    world.add_market_operator(id="operator")
    config = objects.MarketConfig(
        market_id="EOM",
        opening_hours=rules.rrule(rules.HOURLY, dtstart=start, until=end, cache=True),
        opening_duration=hour,
        market_mechanism="pay_as_clear",
        market_products=[objects.MarketProduct(hour, 1, hour)],
        maximum_bid_price=80,
    )
    world.add_market("operator", config)

    world.add_unit_operator("buyer")
    demand = forecasters.DemandForecaster(index, demand=[-mw for mw in (load[0], *load, load[-1])])
    terms = {"min_power": 0, "max_power": -600, "price": 80, "technology": "demand"}
    strategy = {"bidding_strategies": {"EOM": "demand_energy_naive"}}
    world.add_unit("load", "demand", "buyer", terms | strategy, demand)
    strategy = {"bidding_strategies": {"EOM": "powerplant_energy_naive"}}
    for seller in range(6):
        world.add_unit_operator(f"seller{seller}")
        for cost in range(20, 61, 10):
            terms = {"min_power": 0, "max_power": 20, "additional_cost": cost, "technology": "gas"}
            forecaster = forecasters.PowerplantForecaster(index, availability=1, fuel_prices={})
            unit = f"block{seller}-{cost}"
            world.add_unit(unit, "power_plant", f"seller{seller}", terms | strategy, forecaster)
    world.run()
    seconds = time.perf_counter() - started

    paid = world.unit_operators["seller0"].units["block0-20"].outputs["energy_accepted_price"]
    prices = [float(paid.at[start + period * hour]) for period in range(1, len(load) + 1)]
    print(json.dumps({"seconds": seconds, "prices": prices}))


if __name__ == "__main__":
    main()
