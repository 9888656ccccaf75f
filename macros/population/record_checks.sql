{# Refuse data from which no sound population can be made. Each message names the column and the fix. #}
{% macro _check_records(records, repeated_keys) %}
    {% if not creditmart._is_building() or invocation_args_dict.get('empty') %}
        {{ return('') }}
    {% endif %}
    {% set roles = creditmart._role_columns() %}
    {% set is_panel = creditmart.setting('layout') == 'panel' %}
    {% if not creditmart._read('select 1 as found from ' ~ records ~ ' limit 1') %}
        {% do creditmart._refuse('The portfolio has no rows. Check the data and the filters in portfolio.sql.') %}
    {% endif %}

    {% do creditmart._refuse_values(
        records, roles.id_column, "coalesce(trim(_cm_account_id), '') = ''", 'Every row needs an id.'
    ) %}
    {% if is_panel or creditmart.setting('ids_repeat') %}
        {% do creditmart._refuse_values(
            records, roles.period_column, '_cm_period is null', 'Every row needs a period.'
        ) %}
    {% endif %}
    {% if 'period_column' in roles and not creditmart._has_dates(records) %}
        {% do creditmart._refuse_values(
            records, roles.period_column, '_cm_period <> ' ~ creditmart.column(roles.period_column),
            'A period must be a date or a whole number.'
        ) %}
    {% endif %}
    {% if 'sample_column' in roles %}
        {% do creditmart._refuse_values(
            records, roles.sample_column,
            "coalesce(_cm_sample, '') not in ('train', 'test', 'oot') and _cm_is_default is not null",
            'A sample must be train, test or oot.'
        ) %}
    {% endif %}
    {% if 'weight_column' in roles %}
        {% do creditmart._refuse_values(
            records, roles.weight_column,
            '_cm_weight is null or _cm_weight < 0 or (_cm_weight = 0 and ' ~ creditmart.column(roles.weight_column)
            ~ ' <> 0)',
            'A weight must be 0, or a number from 1e-8 up to 1e10.'
        ) %}
    {% endif %}
    {% if 'closed_column' in roles %}
        {% do creditmart._refuse_values(
            records, roles.closed_column,
            creditmart._flag_text(creditmart.column(roles.closed_column))
            ~ ' not in (' ~ creditmart._closed_words().values() | join(', ') ~ ')',
            'The closure flag must be 1 or 0, true or false, yes or no.'
        ) %}
    {% endif %}
    {% for name in creditmart._outcome_columns() %}
        {% do creditmart._check_binary(records, name) %}
    {% endfor %}
    {% if is_panel %}
        {% do creditmart._check_calendar(records, roles.period_column) %}
    {% endif %}
    {% if creditmart._has_copies(repeated_keys) %}
        {% do creditmart._check_keys(records, repeated_keys, roles) %}
    {% endif %}
    {{ return('') }}
{% endmacro %}


{% macro _refuse_values(records, name, condition, rule) %}
    {% set found = creditmart._read(
        'select count(*) as offenders, min(' ~ creditmart._as_text(creditmart.column(name)) ~ ') as example'
        ~ ' from ' ~ records ~ ' where ' ~ condition
    )[0] %}
    {% if found.offenders %}
        {% do creditmart._refuse(
            rule ~ ' In ' ~ found.offenders ~ ' row(s), the column "' ~ name ~ '" '
            ~ ('holds something else, such as "' ~ found.example ~ '".' if found.example else 'is empty.')
            ~ ' Correct or remove those rows.'
        ) %}
    {% endif %}
{% endmacro %}


{% macro _check_binary(records, name) %}
    {% set query %}
        with spellings as (
            select {{ creditmart.column(name) }}, count(*) as row_count
            from {{ records }}
            group by 1
        )

        select
            {{ creditmart._flag_text(creditmart.column(name)) }} as flag,
            max({{ creditmart._is_bad(name) }}) as is_bad,
            sum(row_count) as row_count
        from spellings
        where {{ creditmart._flag_text(creditmart.column(name)) }} is not null
        group by 1
        order by 3 desc, 1
        limit 7
    {% endset %}
    {% set values = creditmart._read(query) %}
    {% set shown = [] %}
    {% for value in values[:6] %}
        {% do shown.append('"' ~ value.flag ~ '" in ' ~ value.row_count ~ ' row(s)') %}
    {% endfor %}
    {% set held = shown | join(', ') ~ (', and more' if values[6:] else '') %}
    {% if values | length > 2 %}
        {% do creditmart._refuse(
            'The target "' ~ name ~ '" is not binary: it holds ' ~ held ~ '. Recode it to two values, and leave it'
            ~ ' empty where the outcome is unknown.'
        ) %}
    {% elif not values | selectattr('is_bad') | list
        and (values[1:] or values | rejectattr('flag', 'eq', '0') | list) %}
        {% do creditmart._refuse(
            'The target "' ~ name ~ '" holds ' ~ held ~ ', but the value that means bad is set to "'
            ~ creditmart.setting('bad_value') ~ '". Give the right one with --bad (the setting bad_value).'
        ) %}
    {% endif %}
{% endmacro %}


{# Exact copies of a row are counted and set aside. Rows that share a key and differ cannot be settled here. #}
{% macro _check_keys(records, repeated_keys, roles) %}
    {% set query %}
        with repeated as (
            select distinct *
            from {{ records }}
            where _cm_record_id in (select record_id from {{ repeated_keys }})
        ),

        conflicts as (
            select _cm_record_id from repeated group by 1 having count(*) > 1
        )

        select count(*) as conflicts, min(_cm_record_id) as example from conflicts
    {% endset %}
    {% set found = creditmart._read(query)[0] %}
    {% if found.conflicts %}
        {% set rows = creditmart._read(
            'select * from ' ~ records ~ ' where _cm_record_id = ' ~ creditmart.text(found.example) ~ ' limit 100'
        ) %}
        {% set differing = [] %}
        {% for name in rows[0] | reject('in', creditmart._working_columns(rows[0])) %}
            {% for row in rows if row[name] | string != rows[0][name] | string %}
                {% do differing.append(name) %}
            {% endfor %}
        {% endfor %}
        {% set is_panel = creditmart.setting('layout') == 'panel' %}
        {% set by_period = is_panel or creditmart.setting('ids_repeat') %}
        {% do creditmart._refuse(
            'Keys conflict: ' ~ found.conflicts ~ ' value(s) of "' ~ roles.id_column ~ '"'
            ~ (' and "' ~ roles.period_column ~ '"' if by_period else '') ~ ' have duplicate rows that differ. '
            ~ 'For example, the rows of ' ~ found.example ~ ' differ in ' ~ (differing | unique | list)[:5] | join(', ')
            ~ '. Keep one row for each' ~ (' account and month.' if is_panel else ' key.' if by_period else
              ' id, or, if an id is observed on several dates, give --date (settings period_column and ids_repeat).')
        ) %}
    {% endif %}
{% endmacro %}


{% macro _check_calendar(records, name) %}
    {% set has_dates = creditmart._has_dates(records) %}
    {% set periods = creditmart._read(
        'select _cm_period_number as number, ' ~ creditmart._as_text('max(_cm_period)') ~ ' as period'
        ~ ' from ' ~ records ~ ' group by 1 order by 1'
    ) %}
    {% set numbers = periods | map(attribute='number') | list %}

    {% set like_dates = [] %}
    {% for period in periods if modules.re.fullmatch('(19|20)[0-9]{2}(0[1-9]|1[0-2])([0-3][0-9])?', period.period) %}
        {% do like_dates.append(period) %}
    {% endfor %}
    {% if like_dates == periods %}
        {% do creditmart._refuse(
            'The periods in "' ~ name ~ '", such as ' ~ numbers[0] ~ ', look like dates written as numbers, so adding'
            ~ ' months to them would go wrong. Convert them to dates in portfolio.sql.'
        ) %}
    {% endif %}

    {% set steps = [] %}
    {% for number in numbers[1:] %}
        {% do steps.append(number - numbers[loop.index0]) %}
    {% endfor %}
    {% if steps and creditmart.setting('horizon') % (steps | min) %}
        {% do creditmart._refuse(
            'The records in "' ~ name ~ '" are ' ~ steps | min ~ (' months' if has_dates else ' periods')
            ~ ' apart, so an outcome window of ' ~ creditmart.setting('horizon') ~ ' would end between two of them.'
            ~ ' Set the horizon to a multiple of ' ~ steps | min ~ '.'
        ) %}
    {% endif %}

    {% set first = creditmart.setting('first_snapshot') %}
    {% set setting = 'snapshots' if first is none else 'first_snapshot' %}
    {% set wanted = creditmart.setting('snapshots') if first is none else [first] %}
    {% for value in wanted if creditmart._read_period(value, setting, has_dates).number not in numbers %}
        {% do creditmart._refuse(
            'The setting ' ~ setting ~ ' has ' ~ value ~ ', but no record is of that period. "' ~ name ~ '" runs from '
            ~ periods[0].period ~ ' to ' ~ periods[-1].period ~ '.'
        ) %}
    {% endfor %}
{% endmacro %}
