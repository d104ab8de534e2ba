#pragma once

// Volumes are shares of the sphere S^d, for any d ≥ 1. A cap is given by its height, the cosine of its angular radius,
// from -1 to 1, or by that angle, from 0 to π. Angles keep their precision where a height rounds to 1, and logarithms
// keep theirs where a share underflows.

namespace nearwalk {

/// Share of S^d that lies within a cap of the given height: C(γ) in the paper.
[[nodiscard]] double cap_volume(int d, double height);
[[nodiscard]] double log_cap_volume(int d, double height);
[[nodiscard]] double cap_volume_by_angle(int d, double angle);
[[nodiscard]] double log_cap_volume_by_angle(int d, double angle);

/// The angular radius of the cap that holds `share` of the sphere.
[[nodiscard]] double cap_angle(int d, double share);

/// The logarithm of the density of the angle between two uniform points.
[[nodiscard]] double log_angle_density(int d, double angle);

/// Share of S^d within both of two caps of heights `alpha` and `beta`, whose centres are `theta` apart: W(α, β, θ).
[[nodiscard]] double cap_intersection(int d, double alpha, double beta, double theta);
[[nodiscard]] double log_cap_intersection(int d, double alpha, double beta, double theta);
/// The same for caps of angular radii `first` and `second`.
[[nodiscard]] double log_cap_intersection_by_angle(int d, double first, double second, double theta);

}  // namespace nearwalk
