// What a column's name says about it.

export type Role = "account" | "item" | "end" | "other" | "unknown";

const words = (text: string): Set<string> => new Set(text.split(" "));

/** The upper side: who acts. */
const ACCOUNTS = words(
  "user uid usr account acct customer cust client member author reviewer buyer shopper visitor session person people " +
    "actor device card cardholder sender wallet player student reader voter rater subscriber viewer listener patient " +
    "employee contributor developer editor household donor investor profile",
);
/** The lower side: what is acted on. */
const ITEMS = words(
  "item iid product prod sku asin isbn stockcode movie film page url business post article paper book song track " +
    "artist album video repo repository tag hashtag group merchant game app venue place poi restaurant hotel course " +
    "subreddit thread link photo recipe anime joke news ad listing document doc project package",
);
/** Either side, or a thing that is an id as often as not. */
const ENDS = words(
  "u v source target src dst dest destination from to upper lower left right head tail row col column node vertex id " +
    "seller receiver recipient follower followee order basket transaction invoice name title word term gene drug " +
    "disease category company shop store host domain email ip who what subject object entity attribute feature",
);
const OTHERS = words(
  "time timestamp ts date datetime day month year created updated createdat updatedat epoch rating stars score " +
    "weight count value amount price quantity qty index idx rownum rownumber unnamed",
);
const SUFFIXES = ["id", "ids", "uuid", "key", "idx", "index", "no", "num", "number", "code", "name", "s"];

/** Its words in lower case: userID, user_id and "User Id" are the same. */
function wordsOf(name: string): string[] {
  const spaced = name.slice(0, 200).replace(/([a-z])([A-Z])/g, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** The word for the thing that a column identifies, if it is a known one: "user" for userId. */
export function stemOf(name: string): string | undefined {
  const whole = wordsOf(name).join("");
  const stems = [
    whole,
    ...SUFFIXES.filter((end) => whole.endsWith(end)).map((end) => whole.slice(0, -end.length)),
  ];
  return stems
    .map((stem) => (stem.length > 4 && stem.endsWith("node") ? stem.slice(0, -4) : stem))
    .find((stem) => [ACCOUNTS, ITEMS, ENDS, OTHERS].some((known) => known.has(stem)));
}

export function endsInId(name: string): boolean {
  return /[a-z]([\s_.-]id|[\s_]?ID|Id)$/.test(name) || wordsOf(name).join("") === `${stemOf(name)}id`;
}

export function roleOf(name = ""): Role {
  const parts = wordsOf(name);
  // In parent_asin and anon_user_id, the last thing that is named counts.
  const stem = stemOf(name) ?? (endsInId(name) ? parts.at(-2) : parts.at(-1) === "asin" ? "asin" : "") ?? "";
  if (ACCOUNTS.has(stem)) return "account";
  if (ITEMS.has(stem)) return "item";
  if (OTHERS.has(stem) || /^(time|timestamp|date|at)$/.test(parts.at(-1) ?? "")) return "other";
  return ENDS.has(stem) || endsInId(name) ? "end" : "unknown";
}

export function isIdName(name?: string): boolean {
  return ["account", "item", "end"].includes(roleOf(name));
}

export function isTimeName(name: string): boolean {
  return /^(time|timestamp|ts|date|datetime|day|epoch|created|at|utc)$/.test(wordsOf(name).at(-1) ?? "");
}
