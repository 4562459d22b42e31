"""Density and moisture content."""


def density(mass: float, volume: float) -> float:
    """In kg/m³, from g and cm³."""
    return 1000 * mass / volume


def moisture(mass: float, dry_mass: float) -> float:
    """u = (m − m₀)/m₀ in %."""
    return 100 * (mass - dry_mass) / dry_mass


def density_at_moisture(dry_density: float, moisture: float) -> float:
    """ρ_u = ρ₀ (100 + u)/(100 + 0.85 ρ₀ u), with ρ₀ in g/cm³; here both densities are in kg/m³."""
    return dry_density * (100 + moisture) / (100 + 0.85 * dry_density / 1000 * moisture)


def completed(parameters: dict[str, float]) -> dict[str, float]:
    """With the density and moisture content that follow from weighings, where they are not given."""
    found = {}
    if {"mass", "volume"} <= parameters.keys():
        found["density"] = density(parameters["mass"], parameters["volume"])
    if {"mass", "dry_mass"} <= parameters.keys():
        found["moisture"] = moisture(parameters["mass"], parameters["dry_mass"])
    return found | parameters
