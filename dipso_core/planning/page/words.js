// Times and numbers as text. Dates are wall-clock times, so they are counted in UTC whatever the
// reader's time zone.
const WEEKDAY_NAMES = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const DAY_MS = 86_400_000;
const MINUTE = 60 / shop.unitSeconds; // in the shop's unit, if it has one
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const hasDates = shop.startMs !== null;
const dateOf = (time) => new Date(Math.round(shop.startMs + time * shop.unitSeconds * 1000));
const timeOf = (ms) => (ms - shop.startMs) / 1000 / shop.unitSeconds;
const number = new Intl.NumberFormat("en", { maximumFractionDigits: 3 }).format;
const wholeMinutes = (time) => Math.floor(Math.round(time * shop.unitSeconds) / 60);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const joined = (texts, separator = ", ") => texts.filter(Boolean).join(separator);

function partsOfDate(time) {
  const date = dateOf(time);
  return {
    weekday: WEEKDAY_NAMES[date.getUTCDay()],
    day: String(date.getUTCDate()),
    month: MONTH_NAMES[date.getUTCMonth()],
    year: String(date.getUTCFullYear()),
    clock: date.toISOString().split("T")[1].slice(0, 5),
  };
}

function dayOf(time) {
  return `${partsOfDate(time).weekday} ${dateOf(time).toISOString().split("T")[0]}`;
}

function moment(time) {
  return hasDates ? `${dayOf(time)} ${partsOfDate(time).clock}` : number(time);
}

function period(from, to) {
  return `${moment(from)} to ${endOfPeriod(from, to)}`;
}

// The day is not repeated.
function endOfPeriod(from, to) {
  return hasDates && dayOf(from) === dayOf(to) ? partsOfDate(to).clock : moment(to);
}

// As in "5 h 20 min". Work is counted so, since a day of it would be taken for a shift.
function hours(time) {
  if (!shop.unit || !time) return number(time);
  const minutes = wholeMinutes(time);
  if (!minutes) return `${number(time * shop.unitSeconds)} s`;
  const whole = Math.floor(minutes / 60);
  return joined([whole && `${number(whole)} h`, minutes % 60 && `${minutes % 60} min`], " ");
}

// As in "2 d 3 h 5 min", for time by the clock.
function length(time) {
  const minutes = wholeMinutes(time);
  if (!shop.unit || minutes < 1440) return hours(time);
  const rest = minutes % 1440;
  return joined([`${number(Math.floor(minutes / 1440))} d`, rest && hours(rest * MINUTE)], " ");
}

// As in "2 d 3 h", where the minutes no longer matter.
function roughLength(time) {
  return length(shop.unit && time >= DAY ? Math.round(time / HOUR) * HOUR : time);
}
