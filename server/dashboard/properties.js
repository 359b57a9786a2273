// The names and symbols of what a campaign measures.

/**
 * @typedef {object} Quantity
 * @property {string} key in the API
 * @property {string} title
 * @property {string} symbol
 * @property {boolean} [corrected] whether it differs from its value in the finite box
 */

/** @type {[Quantity, ...Quantity[]]} */
export const PROPERTIES = [
  {
    key: "self_diffusivity_translational",
    title: "Translational self-diffusivity",
    symbol: "*d*^{t}/*d*^{t}_{0}",
    corrected: true,
  },
  { key: "self_diffusivity_rotational", title: "Rotational self-diffusivity", symbol: "*d*^{r}/*d*^{r}_{0}" },
  { key: "sedimentation_velocity", title: "Sedimentation velocity", symbol: "*U*/*U*_{0}", corrected: true },
  { key: "shear_viscosity", title: "Shear viscosity", symbol: "*η*_{s}/*η*_{0}" },
  { key: "bulk_viscosity", title: "Bulk viscosity", symbol: "(*κ*_{s} − *κ*_{0})/*η*_{0}" },
  { key: "drag_coefficient", title: "Drag coefficient", symbol: "*F*" },
  { key: "mean_drag_coefficient", title: "Mean drag coefficient", symbol: "⟨*F*⟩" },
  { key: "permeability", title: "Permeability", symbol: "*k*/*a*_{1}^{2}" },
  {
    key: "hindered_diffusivity_translational",
    title: "Hindered translational diffusivity",
    symbol: "*d*^{t}_{HD}/*d*^{t}_{0}",
  },
  {
    key: "hindered_diffusivity_rotational",
    title: "Hindered rotational diffusivity",
    symbol: "*d*^{r}_{HD}/*d*^{r}_{0}",
  },
];

/** @type {[Quantity, Quantity]} */
export const PEAK = [
  { key: "hydrodynamic_function_peak", title: "Peak height of H(q)", symbol: "*H*_{NN}(*q*_{m})/⟨*μ*_{0}⟩" },
  { key: "peak_wavenumber", title: "Peak wavenumber of H(q)", symbol: "*q*_{m}*a*_{1}" },
];

/** @type {[Quantity, ...Quantity[]]} */
export const CURVES = [
  { key: "hydrodynamic_function", title: "Hydrodynamic function H(q)", symbol: "*H*(*q*)", corrected: true },
  { key: "structure_factor", title: "Structure factor S(q)", symbol: "*S*(*q*)" },
  { key: "radial_distribution", title: "Radial distribution g(r)", symbol: "*g*(*r*)" },
];
