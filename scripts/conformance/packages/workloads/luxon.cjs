const { DateTime, Duration, Interval } = require("luxon");

module.exports = (visit) => {
  const start = DateTime.fromISO("2024-01-31T09:30:00+02:00", { setZone: true, locale: "en-US" });
  const weeks = Interval.after(start, { years: 1 }).splitBy({ weeks: 1 });
  return weeks.map((week) => {
    const { end } = week.mapEndpoints((moment) => visit(moment.plus({ months: 1, minutes: 45 }).startOf("hour")));
    return [
      end.toISOWeekDate(),
      end.toUTC().toRFC2822(),
      DateTime.fromFormat(end.toFormat("yyyy/MM/dd HH:mm"), "yyyy/MM/dd HH:mm", { zone: "utc" }).toISO(),
      end.diff(start, ["months", "days", "hours"]).mapUnits((n) => visit(n * 2)).toISO(),
      Duration.fromMillis(end - start).shiftTo("weeks", "minutes").toObject(),
    ];
  });
};
