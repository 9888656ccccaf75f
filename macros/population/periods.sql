{# Periods are dates or whole numbers. In a panel, a date stands for its month. #}

{% macro _has_dates(records) %}
    {% set period = creditmart._columns(records).get('_cm_period') %}
    {{ return(period.kind == 'date' if period else none) }}
{% endmacro %}


{# A period written in a setting, as {number, literal}. `has_dates` is none where the data is not built yet. #}
{% macro _read_period(value, name, has_dates) %}
    {% set written = value | string | trim %}
    {% set date = modules.re.fullmatch('([0-9]{4})-(0[1-9]|1[0-2])(-(0[1-9]|[12][0-9]|3[01]))?', written) %}
    {% if date and has_dates != false %}
        {% set is_day = date.group(3) and creditmart.setting('layout') != 'panel' %}
        {{ return({
            'number': date.group(1) | int * 12 + date.group(2) | int - 1,
            'literal': "cast('" ~ (written if is_day else written[:7] ~ '-01') ~ "' as date)",
        }) }}
    {% elif modules.re.fullmatch('-?[0-9]+', written) and has_dates != true %}
        {{ return({'number': written | int, 'literal': written}) }}
    {% endif %}
    {% do creditmart._refuse(
        'The setting ' ~ name ~ ' has "' ~ written ~ '", but "' ~ creditmart.setting('period_column') ~ '" holds '
        ~ ('whole numbers. Write a whole number.' if has_dates == false else 'dates. Write 2024-12 or 2024-12-31.')
    ) %}
{% endmacro %}


{# True if an account may be observed in several periods. Its amounts must then not be added up over them. #}
{% macro _accounts_recur() %}
    {{ return(creditmart.setting('layout') == 'panel' or creditmart.setting('ids_repeat')) }}
{% endmacro %}


{# The key of a panel's record: the account, then its month or period. #}
{% macro _panel_key(account, period, has_dates) -%}
    {{ account }} || '@' || {{
        'substr(' ~ creditmart._as_text(period) ~ ', 1, 7)' if has_dates else creditmart._as_text(period)
    }}
{%- endmacro %}


{# Cumulative default flags cover a year, or the horizon if that is longer. #}
{% macro _flag_months() %}
    {{ return(range(1, [12, creditmart.setting('horizon')] | max + 1) | list) }}
{% endmacro %}


{# The last day of the date's month, quarter or year. A period that is a whole number stays as it is. #}
{% macro _period_end(period, has_dates, unit) %}
    {% if has_dates == false %}
        {{ return(period) }}
    {% endif %}
    {% set months = {'month': 1, 'quarter': 3, 'year': 12}[unit] %}
    {{ return(creditmart._month_end('floor(' ~ creditmart.month_number(period) ~ ' / ' ~ months ~ ') * ' ~ months ~ ' + ' ~ (months - 1))) }}
{% endmacro %}


{# The period under which validation reports a row. A panel's months keep the dates that they have. #}
{% macro _report_period(period, has_dates) %}
    {% set unit = creditmart.setting('report_period') %}
    {% set is_as_given = unit == 'month' and creditmart.setting('layout') == 'panel' %}
    {{ return(period if is_as_given else creditmart._period_end(period, has_dates, unit)) }}
{% endmacro %}
