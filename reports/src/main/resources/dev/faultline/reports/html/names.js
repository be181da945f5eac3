/* Finds a place for each name in a scatter plot where it can be taken only for its own point's. */
const Names = (() => {
  "use strict";
  const HEIGHT = 12;
  const RADIUS = 6;
  const NEAR = 8;
  const DISTANCES = [NEAR, ...d3.range(18, 200, 8)];
  // Sideways first, since a name reads best level with its point.
  const ANGLES = [0, 180, 270, 90, 330, 30, 210, 150, 300, 60, 240, 120, 345, 15, 195, 165].map((degrees) => (degrees * Math.PI) / 180);

  const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
  const nearest = (box, spot) => ({ x: clamp(spot.x, box.left, box.right), y: clamp(spot.y, box.top, box.bottom) });
  const between = (one, another) => Math.hypot(one.x - another.x, one.y - another.y);
  const gap = (box, spot) => between(nearest(box, spot), spot);
  const overlap = (a, b) => a.left < b.right + 4 && b.left < a.right + 4 && a.top < b.bottom && b.top < a.bottom;

  function boxAt(spot, distance, angle) {
    const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
    const upright = Math.abs(dx) < 0.1;
    const left = spot.x + dx * distance - spot.width * (upright ? 0.5 : Number(dx < 0));
    const top = spot.y + dy * distance - HEIGHT * (upright ? Number(dy < 0) : 0.5);
    return { left, right: left + spot.width, top, bottom: top + HEIGHT };
  }

  /** Places along the line from a point's rim to its name. */
  function trail(spot, box) {
    const end = nearest(box, spot);
    const length = between(end, spot);
    return [...d3.range(RADIUS - 2, length - 1, 2), length - 1]
      .map((far) => ({ x: spot.x + ((end.x - spot.x) * far) / length, y: spot.y + ((end.y - spot.y) * far) / length }));
  }

  /** A name goes without a leader line only if it touches its own point and is well clear of all others. */
  function candidate(spot, box, spots, placed, area) {
    const others = spots.filter((other) => other !== spot);
    const distance = gap(box, spot);
    const alone = distance <= NEAR && others.every((other) => gap(box, other) > 2 * NEAR);
    const steps = alone ? [] : trail(spot, box);
    const outside = box.left < area.left || box.right > area.right || box.top < area.top || box.bottom > area.bottom;
    const covered = spots.filter((other) => gap(box, other) < RADIUS + 1).length + placed.filter((name) => overlap(box, name.box)).length;
    const crowding = others.filter((other) => gap(box, other) < 2 * NEAR).length;
    const crossed = placed.filter((name) => steps.some((step) => gap(name.box, step) === 0) || name.steps.some((step) => gap(box, step) === 0)).length
      + others.filter((other) => between(other, spot) > RADIUS && steps.some((step) => between(step, other) < RADIUS)).length;
    const unseenLeader = !alone && distance <= NEAR;
    // A level line would hide on a line of the grid.
    const level = !alone && Math.abs(nearest(box, spot).y - spot.y) < 4;
    const cost = 10000 * outside + 2000 * (covered + unseenLeader) + 150 * (crossed + level) + 25 * crowding + distance;
    return { spot, box, steps, cost, leader: alone ? null : [steps[0].x, steps[0].y, steps.at(-1).x, steps.at(-1).y] };
  }

  /** Gives each spot a box for its text within the area, and a leader line if it needs one. */
  function place(spots, area) {
    const placed = [];
    for (const spot of spots) {
      const boxes = d3.cross(DISTANCES, ANGLES, (distance, angle) => boxAt(spot, distance, angle));
      placed.push(d3.least(boxes.map((box) => candidate(spot, box, spots, placed, area)), (name) => Math.round(name.cost)));
    }
    return placed;
  }

  return { place };
})();
