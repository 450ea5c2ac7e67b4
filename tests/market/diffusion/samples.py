from market.diffusion import Curve


def three_curves(name="Steep"):
    """A table with a knee at 600 MW, a straight line and a single point."""
    steep = Curve(20, 200, 600, 200**2, 40**2)
    rows = [f"{name},{mw},{steep.price(mw):.2f}" for mw in range(50, 1001, 50)]
    rows += [f"Plain,{mw},{20 + mw / 10}" for mw in range(10, 90, 10)]
    return "\n".join(["name,mw,price", *rows, "Lone,5,30"])
