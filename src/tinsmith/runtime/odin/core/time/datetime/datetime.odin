// Dates of the proleptic Gregorian calendar, and times of day. There are no time zones.
package datetime

// A count of days, in which the first of January of the year 1 is 1.
Ordinal :: i64

Error    :: enum {None, Invalid_Year, Invalid_Month, Invalid_Day, Invalid_Hour, Invalid_Minute, Invalid_Second, Invalid_Nano, Invalid_Ordinal, Invalid_Delta}
Date     :: struct {year: i64, month, day: i8}
Time     :: struct {hour, minute, second: i8, nano: i32}
DateTime :: struct {using date: Date, using time: Time, tz: ^struct {}}
Delta    :: struct {days, seconds, nanos: i64}
Month    :: enum i8 {January = 1, February, March, April, May, June, July, August, September, October, November, December}
Weekday  :: enum i8 {Sunday, Monday, Tuesday, Wednesday, Thursday, Friday, Saturday}

@(private) floored :: proc "contextless" (a, b: i64) -> i64 { return (a - a %% b) / b }

is_leap_year :: proc "contextless" (#any_int year: i64) -> (leap: bool) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) }
day_of_week  :: proc "contextless" (ordinal: Ordinal) -> (day: Weekday) { return Weekday(ordinal %% 7) }

last_day_of_month :: proc "contextless" (#any_int year: i64, #any_int month: i8) -> (day: i8, err: Error) {
	if month < 1 || month > 12 {
		return 0, .Invalid_Month
	}
	return 28 + i8(is_leap_year(year)) if month == 2 else 30 + (month + month / 8) % 2, nil
}

validate_year_month_day :: proc "contextless" (#any_int year, month, day: i64) -> (err: Error) {
	if year < -25_252_734_927_766_552 || year > 25_252_734_927_766_552 {
		return .Invalid_Year
	}
	last := last_day_of_month(year, clamp(month, 0, 13)) or_return
	return nil if 1 <= day && day <= i64(last) else .Invalid_Day
}

validate_hour_minute_second :: proc "contextless" (#any_int hour, minute, second, nano: i64) -> (err: Error) {
	return .Invalid_Hour if u64(hour) > 23 else .Invalid_Minute if u64(minute) > 59 else .Invalid_Second if u64(second) > 59 else .Invalid_Nano if u64(nano) >= 1e9 else nil
}

validate_date     :: proc "contextless" (date: Date) -> (err: Error)         { return validate_year_month_day(expand_values(date)) }
validate_time     :: proc "contextless" (time: Time) -> (err: Error)         { return validate_hour_minute_second(expand_values(time)) }
validate_datetime :: proc "contextless" (datetime: DateTime) -> (err: Error) { validate_date(datetime.date) or_return; return validate_time(datetime.time) }
validate :: proc{validate_date, validate_year_month_day, validate_hour_minute_second, validate_time, validate_datetime}

components_to_date :: proc "contextless" (#any_int year, month, day: i64) -> (date: Date, err: Error) {
	validate(year, month, day) or_return
	return {year, i8(month), i8(day)}, nil
}

components_to_time :: proc "contextless" (#any_int hour, minute, second: i64, #any_int nanos := i64(0)) -> (time: Time, err: Error) {
	validate(hour, minute, second, nanos) or_return
	return {i8(hour), i8(minute), i8(second), i32(nanos)}, nil
}

components_to_datetime :: proc "contextless" (#any_int year, month, day, hour, minute, second: i64, #any_int nanos := i64(0)) -> (datetime: DateTime, err: Error) {
	return {components_to_date(year, month, day) or_return, components_to_time(hour, minute, second, nanos) or_return, nil}, nil
}

// Counting years from March puts the leap day last.
components_to_ordinal :: proc "contextless" (#any_int year, month, day: i64) -> (ordinal: Ordinal, err: Error) {
	validate(year, month, day) or_return
	y := year - i64(month < 3)
	return 365 * y + floored(y, 4) - floored(y, 100) + floored(y, 400) + (153 * ((month + 9) % 12) + 2) / 5 + day - 306, nil
}

date_to_ordinal :: proc "contextless" (date: Date) -> (ordinal: Ordinal, err: Error) { return components_to_ordinal(expand_values(date)) }

ordinal_to_date :: proc "contextless" (ordinal: Ordinal) -> (date: Date, err: Error) {
	DAYS_IN_400_YEARS :: 146097
	day := (ordinal - 1) %% DAYS_IN_400_YEARS + 1
	for date = {day / 365 + 1, 12, 1}; (date_to_ordinal(date) or_return) > day; {
		date = {date.year - i64(date.month == 1), (date.month + 10) % 12 + 1, 1}
	}
	return components_to_date(date.year + 400 * floored(ordinal - 1, DAYS_IN_400_YEARS), date.month, day + 1 - (date_to_ordinal(date) or_return))
}

day_number :: proc "contextless" (date: Date) -> (day_number: i64, err: Error) {
	return (subtract_dates(date, {date.year, 1, 1}) or_return).days + 1, nil
}

normalize_delta :: proc "contextless" (delta: Delta) -> (normalized: Delta, err: Error) {
	seconds := delta.seconds + floored(delta.nanos, 1e9)
	return {delta.days + floored(seconds, 86400), seconds %% 86400, delta.nanos %% 1e9}, nil
}

@(private)
since_midnight :: proc "contextless" (t: Time) -> i64 { return i64(t.hour) * 3600 + i64(t.minute) * 60 + i64(t.second) }

subtract_dates :: proc "contextless" (a, b: Date) -> (delta: Delta, err: Error) {
	return {days = (date_to_ordinal(a) or_return) - (date_to_ordinal(b) or_return)}, nil
}

subtract_datetimes :: proc "contextless" (a, b: DateTime) -> (delta: Delta, err: Error) {
	validate_time(a) or_return
	validate_time(b) or_return
	return {(subtract_dates(a, b) or_return).days, since_midnight(a) - since_midnight(b), i64(a.nano - b.nano)}, nil
}

add_days_to_date :: proc "contextless" (a: Date, days: i64) -> (date: Date, err: Error) { return ordinal_to_date((date_to_ordinal(a) or_return) + days) }
add_delta_to_date :: proc "contextless" (a: Date, delta: Delta) -> (date: Date, err: Error) { return add_days_to_date(a, delta.days) }

add_delta_to_datetime :: proc "contextless" (a: DateTime, delta: Delta) -> (datetime: DateTime, err: Error) {
	sum := normalize_delta({delta.days, delta.seconds + since_midnight(a), delta.nanos + i64(a.nano)}) or_return
	time := components_to_time(sum.seconds / 3600, sum.seconds / 60 % 60, sum.seconds % 60, sum.nanos) or_return
	return {add_days_to_date(a, sum.days) or_return, time, nil}, nil
}

add :: proc{add_days_to_date, add_delta_to_date, add_delta_to_datetime}
sub :: proc{subtract_datetimes, subtract_dates}
