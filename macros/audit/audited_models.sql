{#
    The setting audited_models, checked. A model with both parameters and reported PDs is validated twice: as reported
    under its name, and as recomputed under NAME_recomputed. `ids` maps each of those sources to its model_id.
#}
{% macro _audited_models() %}
    {% set models, taken = [], ['candidate'] %}
    {% for name, given in creditmart.setting('audited_models').items() %}
        {% set name = name | string %}
        {% set place = 'audited_models: ' ~ name %}
        {% set options = creditmart._checked_options(place, given, {
            'parameters': 'text', 'pools': 'text', 'reported_pd': 'text', 'reported_pool': 'text', 'decimals': 'count',
            'reference_period': 'period', 'development_auc': 'probability',
        }) %}
        {% set ids = {'reported': name} if options.reported_pd else {} %}
        {% do ids.update({'recomputed': name ~ ('_recomputed' if ids else '')} if options.parameters else {}) %}
        {% for clashes, message in [
            [not ids, 'needs parameters, reported_pd or both.'],
            [options.reported_pool and not (options.pools and options.reported_pd), 'reported_pool needs pools and reported_pd.'],
            [options.decimals and not options.reported_pd, 'decimals needs reported_pd.'],
            [options.reference_period is not none and not creditmart.setting('period_column'), 'reference_period needs period_column.'],
            [ids.values() | select('in', taken) | list, 'has the name of another model. Give it another.'],
        ] if clashes %}
            {% do creditmart._refuse('In dbt_project.yml, ' ~ place ~ ' ' ~ message) %}
        {% endfor %}
        {% do taken.extend(ids.values()) %}
        {% do models.append(dict(options, name=name, place=place, ids=ids)) %}
    {% endfor %}
    {{ return(models) }}
{% endmacro %}


{# The audited models that have reported PDs, as rows. `rounding` is the most that rounding can have moved a PD. #}
{% macro _reporting_models() %}
    {% set rows = [] %}
    {% for model in creditmart._audited_models() if model.reported_pd %}
        {% do rows.append({
            'model_id': model.name, 'rounding': 0.5 * 10 ** -model.decimals if model.decimals else 0,
            'has_pools': model.reported_pool is not none, 'has_parameters': model.parameters is not none,
        }) %}
    {% endfor %}
    {{ return(rows) }}
{% endmacro %}


{# The columns that hold what another system reported. They must not predict. #}
{% macro _reported_columns() %}
    {% set names = [] %}
    {% for model in creditmart._audited_models() %}
        {% do names.extend([model.reported_pd, model.reported_pool] | select) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{#
    A query of the audited models' ids and reference periods. An outside model has no frozen distribution, so one
    period stands in: the one named, or else the first. With no periods it is NULL.
#}
{% macro _audit_references(features) %}
    {%- set has_dates = creditmart._has_dates(features) -%}

    select
        {{ creditmart._as_text('null') }} as model_id,
        _cm_report_period as period,
        0e0 as development_auc
    from {{ features }}
    where false
    {%- for model in creditmart._audited_models() %}
    {%- for model_id in model.ids.values() %}
    union all
    select
        {{ creditmart.text(model_id) }},
        ({{ creditmart._reference_period(model, features, has_dates) }}),
        {{ 'null' if model.development_auc is none else creditmart._number(model.development_auc) }}
    {%- endfor %}
    {%- endfor %}
{% endmacro %}


{% macro _reference_period(model, features, has_dates) %}
    {% set query = 'select min(_cm_report_period) as period from ' ~ features %}
    {% if model.reference_period is none %}
        {{ return(query) }}
    {% endif %}
    {% set name = model.place ~ ': reference_period' %}
    {% set unit = creditmart.setting('report_period') %}
    {% set query = query ~ ' where ' ~ creditmart._period_end('_cm_report_period', has_dates, unit) ~ ' = '
        ~ creditmart._period_end(creditmart._read_period(model.reference_period, name, has_dates).literal, has_dates, unit) %}
    {% if creditmart._is_building() and creditmart._read(query)[0].period is none %}
        {% do creditmart._refuse(
            'The setting ' ~ name ~ ' is ' ~ model.reference_period ~ ', but no observation is of that period. See the mart cohorts.'
        ) %}
    {% endif %}
    {{ return(query) }}
{% endmacro %}


{# A small table of the user's as rows of text, by the agreed column names. An empty cell is none. #}
{% macro _read_agreed(table, names, place) %}
    {% set relation = creditmart._named_table(table) %}
    {% if not creditmart._is_building() %}
        {{ return([]) }}
    {% endif %}
    {% set columns = {} %}
    {% for column in creditmart._columns(relation).values() %}
        {% do columns.update({column.name | lower: column}) %}
    {% endfor %}
    {% set items = [] %}
    {% for name in names %}
        {% if name not in columns %}
            {% do creditmart._refuse(
                place ~ ' has no column "' ~ name ~ '". It needs ' ~ names | join(', ') ~ '. Cells may be empty.'
            ) %}
        {% endif %}
        {% do items.append("nullif(" ~ creditmart._label(columns[name]) ~ ", '') as " ~ creditmart.column(name)) %}
    {% endfor %}
    {{ return(creditmart._read('select ' ~ items | join(', ') ~ ' from ' ~ relation ~ ' order by 1, 2')) }}
{% endmacro %}


{# dbt reads the seed's 01 as the number 1, which the text 01 in the portfolio would never equal. #}
{% macro _check_labels_are_text(table, name, column, features) %}
    {% set listed = creditmart._columns(table).values() | selectattr('kind', 'eq', 'number') %}
    {% if column.kind == 'category' and name in listed | map(attribute='name') | map('lower') %}
        {% set text = creditmart._label(column) %}
        {% for row in creditmart._read(
            'select min(' ~ text ~ ') as example from ' ~ features ~ ' where '
            ~ creditmart._matches(text, '0[0-9.]*[0-9]|[0-9]+[.][0-9]*0') ~ ' and not ' ~ creditmart._matches(text, '0[.][0-9]*[1-9]')
        ) if row.example %}
            {% do creditmart._refuse(
                'In ' ~ table.identifier ~ ', the column ' ~ name ~ ' holds numbers, which cannot match "' ~ row.example ~ '" in "' ~ column.name
                ~ '". Make it text. For a seed, set `+column_types: {' ~ name ~ ': string}` in dbt_project.yml.'
            ) %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# A cell as a finite number, or none if it is empty or is the infinity that `open_end` names. #}
{% macro _cell_number(cell, place, open_end=none) %}
    {% set word = (cell or '') | lower | trim %}
    {% if word in ['', 'na', 'nan'] or word.removeprefix('+').removesuffix('inity') == open_end %}
        {{ return(none) }}
    {% elif not creditmart._is_number(word | float(none)) %}
        {% do creditmart._refuse(place ~ ' is "' ~ cell ~ '", but must be a number or empty.') %}
    {% endif %}
    {{ return(word | float) }}
{% endmacro %}
