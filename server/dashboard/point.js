// Everything about one state point.

/** @import { Content, Measured, PointLabels, PointResult, Scalar } from "./types.js" */
import { h } from "./dom.js";
import { capitalised, count, each, eachOf, math, plural, short, withError } from "./format.js";
import { properties } from "./session.js";
import { equations, onScale, physicalFacts, sizeFacts } from "./suspension.js";
import { cells, definitions, notice, table } from "./widgets.js";

/** @param {PointResult} point */
function composition({ lambda, phi, y1, radii, distribution }) {
  if (distribution) return `*φ* = ${short(phi)}, sizes: ${distribution}`;
  if (radii.length === 1) return `*φ* = ${short(phi)}, equal spheres`;
  if (radii.length > 2) return `*φ* = ${short(phi)}, ${radii.length} species`;
  return `*λ* = ${short(lambda)}, *φ* = ${short(phi)}, *y*_{1} = ${short(y1)}`;
}

/**
 * A property's row, and below it those of its raw value and of each approximation that holds here.
 * @param {PointResult} point
 * @param {Scalar} property
 */
function propertyRows(point, { key, title, symbol, corrected }) {
  const padded = (/** @type {Content[]} */ values) => cells(...point.radii.map((_, index) => values[index]));
  const aside = (/** @type {string} */ label, /** @type {Content[]} */ values) =>
    h(
      "tr",
      { class: "continued muted small" },
      h("th", { scope: "row", class: "wrap" }, label),
      h("td"),
      padded(values),
    );
  const measured = eachOf(point.properties, key).map(withError);
  if (!measured.length) return [];
  const theories = point.theory.filter(({ property, validity }) => property === key && validity.within);
  return [
    h(
      "tr",
      { "data-property": key },
      h("th", { scope: "row", class: "wrap" }, capitalised(title)),
      cells(math(onScale(point, symbol))),
      padded(measured),
    ),
    ...(corrected ? [aside("in the finite box", eachOf(point.raw, key).map(withError))] : []),
    ...theories.map(({ title, values }) =>
      aside(
        title,
        values.map((x) => short(x)),
      ),
    ),
  ];
}

/** @param {PointResult} point */
function values(point) {
  if (!point.properties) return h("p", { class: "muted" }, "Values appear with the first configuration.");
  const species = point.radii.map((_, index) => ({
    title: point.radii.length > 1 ? `${point.sizes ? "Class" : "Species"} ${index + 1}` : "Value",
  }));
  const columns = [{ title: "Property" }, { title: "Scale", wide: true }, ...species];
  const notes = [
    "Mean ± standard error, corrected for the size of the box.",
    point.sizes && " Lengths are in units of the mean radius ⟨a⟩.",
    point.provenance.order && " In brackets: the estimated distance to the limit of high multipole order.",
    point.theory.some(({ validity }) => !validity.within) &&
      " Approximations outside their range are left out.",
  ];
  const rows = properties().flatMap((property) => propertyRows(point, property));
  return h("div", {}, table("Properties", columns, rows), h("p", { class: "muted small" }, notes));
}

/**
 * @param {PointResult} point
 * @returns {Content}
 */
function derived(point) {
  const { peak, packing, monodisperse_ratios: ratios, radii } = point;
  if (!packing) return null;
  /** @type {[Content, Content][]} */
  const entries = [];
  const add = (/** @type {string} */ label, /** @type {Measured | undefined} */ value, more = "") =>
    value && entries.push([math(onScale(point, label)), withError(value) + more]);
  add("*H*_{NN}(*q*_{m})/*μ*_{0,1}", peak?.height);
  add("*q*_{m}*a*_{1}", peak?.q);
  add("*η*_{s} over equal spheres", each(ratios?.shear_viscosity)[0]);
  add("⟨*F*⟩ over equal spheres", each(ratios?.mean_drag_coefficient)[0]);
  add("Bond order *Q*_{6}", packing.q6);
  add("Energy per sphere, in kT", packing.equilibrium?.energy);
  add("Its last drift", packing.equilibrium?.drift);
  add("Way moved, in spacings", packing.equilibrium?.displacement);
  const pairs = radii.flatMap((_, a) => radii.slice(a).map((_, offset) => `${a + 1}${a + offset + 1}`));
  each(packing.contact_values)
    .slice(0, 6)
    .forEach((value, index) => {
      const fluid = short(packing.equilibrium_contact_values[index] ?? NaN, 3);
      add(`*g*_{${pairs[index]}} at contact`, value, ` (fluid ${fluid})`);
    });
  entries.push(["Packings redrawn", count(packing.retries)]);
  return [h("h3", {}, "Derived values"), definitions("facts", entries)];
}

/**
 * @param {PointResult} point
 * @param {PointLabels} labels
 */
function making(point, { model, packings }) {
  const { provenance: made, counts, radii, realised_shares } = point;
  const list = (/** @type {number[]} */ numbers) => numbers.map((x) => short(x)).join(", ");
  return definitions("facts", [
    ["Model", model],
    ["Solver", made.solver],
    ["Precision", made.precision],
    ["Spheres", counts.map(count).join(" + ")],
    ["Radii", list(radii)],
    ["Realised shares", list(realised_shares)],
    [math(onScale(point, "Box *L*/*a*_{1}")), short(made.box_edge)],
    ["Packings", packings],
    ["Version", made.version],
  ]);
}

/**
 * @param {string} id of the campaign
 * @param {PointResult} point
 * @param {PointLabels} labels
 * @returns {Content}
 */
export function pointDetails(id, point, labels) {
  const packing = `v1/campaigns/${id}/points/${point.index}/packings/0`;
  return [
    h(
      "div",
      { class: "row spread" },
      h("h2", {}, `Point ${point.index}: `, math([composition(point), ...equations(point)].join(", "))),
      h("span", { class: "muted" }, plural(point.configurations, "configuration")),
    ),
    h(
      "div",
      {},
      point.warnings.map((warning) => notice("warning", warning)),
    ),
    h(
      "div",
      { class: "columns uneven" },
      h("div", {}, values(point), physicalFacts(point)),
      h(
        "div",
        {},
        sizeFacts(point),
        derived(point),
        h("h3", {}, "How it was made"),
        making(point, labels),
        point.configurations > 0 &&
          h("p", {}, h("a", { href: packing, download: true }, "Download the first packing")),
      ),
    ),
  ];
}
