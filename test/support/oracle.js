// The definitions, written out. Slow, and too simple to be wrong.

export function distinct(pairs) {
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair.map(String)), pair])).values()];
}

/** Each butterfly as the positions of its four edges. */
export function butterfliesOf(edges) {
  const rows = new Map();
  for (const [index, [u, v]] of edges.entries()) rows.set(u, (rows.get(u) ?? new Map()).set(v, index));
  const all = [...rows.values()];
  const butterflies = [];
  for (const [i, a] of all.entries()) {
    for (const b of all.slice(i + 1)) {
      const shared = [...a.keys()].filter((v) => b.has(v));
      for (const [j, x] of shared.entries()) {
        for (const y of shared.slice(j + 1)) butterflies.push([a.get(x), a.get(y), b.get(x), b.get(y)]);
      }
    }
  }
  return butterflies;
}

function supportsOf(edges, butterflies) {
  const support = edges.map(() => 0);
  for (const butterfly of butterflies) for (const edge of butterfly) support[edge]++;
  return support;
}

/** The k-bitruss is what is left when edges in fewer than k butterflies are removed until there are none. */
export function decomposeByDefinition(pairs) {
  const edges = distinct(pairs);
  let butterflies = butterfliesOf(edges);
  const support = supportsOf(edges, butterflies);
  const bitruss = edges.map(() => 0);
  for (let k = 1; butterflies.length > 0; k++) {
    for (let before = -1; before !== butterflies.length; ) {
      before = butterflies.length;
      const now = supportsOf(edges, butterflies);
      butterflies = butterflies.filter((butterfly) => butterfly.every((edge) => now[edge] >= k));
    }
    for (const butterfly of butterflies) for (const edge of butterfly) bitruss[edge] = k;
  }
  return edges.map(([u, v], i) => ({ u, v, bitruss: bitruss[i], support: support[i] }));
}

/** Each group as its highest level and its edges, with the smallest group around it. */
export function groupsByDefinition(pairs) {
  const rows = decomposeByDefinition(pairs);
  const butterflies = butterfliesOf(distinct(pairs));
  const groups = new Map();
  for (const k of [...new Set(rows.map((row) => row.bitruss))].filter(Boolean).sort((a, b) => a - b)) {
    const link = rows.map((_, i) => i);
    const find = (edge) => (link[edge] === edge ? edge : find(link[edge]));
    for (const butterfly of butterflies.filter((edges) => edges.every((edge) => rows[edge].bitruss >= k))) {
      const roots = butterfly.map(find);
      for (const root of roots) link[root] = Math.min(...roots);
    }
    const inside = [...rows.keys()].filter((edge) => rows[edge].bitruss >= k);
    for (const root of new Set(inside.map(find))) {
      const edges = inside.filter((edge) => find(edge) === root);
      groups.set(edges.join(), { level: k, edges });
    }
  }
  const all = [...groups.values()];
  for (const group of all) {
    const around = all.filter(
      (other) => other.edges.length > group.edges.length && other.edges.includes(group.edges[0]),
    );
    group.parent = around.sort((a, b) => a.edges.length - b.edges.length)[0];
    group.upper = [...new Set(group.edges.map((edge) => rows[edge].u))];
    group.lower = [...new Set(group.edges.map((edge) => rows[edge].v))];
    group.firstOwn = group.edges.find((edge) => rows[edge].bitruss === group.level);
  }
  return all;
}

/** The edges that are left when vertices below their side's least degree are removed until there are none. */
export function coreByDefinition(pairs, least) {
  const edges = distinct(pairs);
  const left = edges.filter((edge) =>
    least.every((limit, side) => edges.filter((other) => other[side] === edge[side]).length >= limit),
  );
  return left.length === edges.length ? left : coreByDefinition(left, least);
}

/** By vertex of a side: the last k at which it is left when those in fewer than k butterflies are removed. */
export function tipsByDefinition(pairs, side) {
  const edges = distinct(pairs);
  const tips = new Map(edges.map((edge) => [edge[side], 0]));
  let butterflies = butterfliesOf(edges).map((butterfly) => [
    ...new Set(butterfly.map((edge) => edges[edge][side])),
  ]);
  for (let k = 1; butterflies.length > 0; ) {
    const counts = new Map();
    for (const vertex of butterflies.flat()) counts.set(vertex, (counts.get(vertex) ?? 0) + 1);
    const least = Math.min(...counts.values());
    if (least < k)
      butterflies = butterflies.filter((both) => both.every((vertex) => counts.get(vertex) >= k));
    else {
      for (const vertex of counts.keys()) tips.set(vertex, least);
      k = least + 1;
    }
  }
  return tips;
}

/** As `communities` lists them, with their members. */
export function groupRowsByDefinition(pairs, minK = 0) {
  const groups = groupsByDefinition(pairs)
    .filter((group) => group.level >= minK)
    .sort((a, b) => a.level - b.level || a.firstOwn - b.firstOwn);
  const inOrder = (members, column) =>
    [...new Set(pairs.map((pair) => pair[column]))].filter((id) => members.includes(id));
  return groups.map(({ level, edges, upper, lower, parent }, id) => ({
    id,
    parent: groups.includes(parent) ? groups.indexOf(parent) : null,
    bitruss: level,
    upper: upper.length,
    lower: lower.length,
    edges: edges.length,
    density: edges.length / (upper.length * lower.length),
    upperMembers: inOrder(upper, 0),
    lowerMembers: inOrder(lower, 1),
  }));
}

/** As `similar` lists them for a whole side, in exact arithmetic. `rows` are those of `decomposeByDefinition`. */
export function similarByDefinition(rows, side, { by = "cosine", top = 20, minShared = 1, minK = 0 } = {}) {
  const [own, far] = side === "upper" ? ["u", "v"] : ["v", "u"];
  const lists = new Map(rows.map((row) => [row[own], new Map()]));
  for (const row of rows.filter(({ bitruss }) => bitruss >= minK))
    lists.get(row[own]).set(row[far], row.bitruss);
  return [...lists].flatMap(([id, mine]) =>
    [...lists]
      .map(([other, theirs]) => {
        const levels = [...mine].flatMap(([end, level]) =>
          theirs.has(end) ? Math.min(level, theirs.get(end)) : [],
        );
        const shared = levels.length;
        const [over, under] = {
          cosine: [shared * shared, mine.size * theirs.size],
          jaccard: [shared, mine.size + theirs.size - shared],
          butterflies: [shared * (shared - 1), 2],
        }[by];
        return { other, shared, over, under, bitruss: levels.sort((a, b) => b - a)[1] ?? 0 };
      })
      .filter(({ other, shared }) => other !== id && shared >= minShared)
      .sort((a, b) => b.over * a.under - a.over * b.under || b.shared - a.shared)
      .slice(0, top)
      .map(({ other, shared, over, under, bitruss }, at) => {
        const score = by === "cosine" ? Math.sqrt(over / under) : over / under;
        return { id, other, rank: at + 1, score, shared, bitruss };
      }),
  );
}
