{# One audited model's rows of _audited_pds. #}
{% macro _audited_pds(model, features, pools, keep) %}
    {%- set columns = creditmart._columns(features) -%}
    {%- set parameters = creditmart._audit_parameters(model, features) if model.parameters else none -%}
    {%- set pool_table = model.pools and creditmart._named_table(model.pools) -%}
    {%- if creditmart._is_building() -%}
        {%- do creditmart._check_reported(model, features, columns, pool_table) -%}
    {%- endif -%}
    {%- set reported = creditmart.column(model.reported_pd) if model.reported_pd else 'cast(null as double)' -%}

    with inputs as (
        select
            {{ keep | join(', ') }},
            case when {{ reported }} between 0 and 1 then {{ reported }} end as reported_pd,
            {{ creditmart._label(columns[model.reported_pool]) if model.reported_pool in columns else creditmart._as_text('null') }}
                as reported_pool,
            {%- if parameters %}
            {{ creditmart._number(parameters.intercept) }}
            {%- for term in parameters.terms %}
            + {{ term.log_odds }}
            {%- endfor %} as summed
            {%- else %}
            cast(null as double) as summed
            {%- endif %}
        from {{ features }}
    ),

    finite as (
        select *, case when abs(summed) < cast('inf' as double) then summed end as log_odds from inputs
    ),

    recomputed as (
        select *, {{ creditmart.logistic('log_odds') }} as recomputed_pd from finite
    )

    select
        {{ creditmart.text(model.name) }} as model_id,
        {{ keep | join(', ') }},
        reported_pd,
        reported_pool,
        {{ creditmart._pool_of('reported_pd', pools) }} as pool_of_reported_pd,
        log_odds,
        recomputed_pd,
        {{ creditmart._pool_of('recomputed_pd', pools) }} as recomputed_pool
    from recomputed
{% endmacro %}


{% macro _check_reported(model, features, columns, pool_table) %}
    {% for option in ['reported_pd', 'reported_pool'] if model[option] %}
        {% do creditmart._require_column(model[option], columns, 'The setting ' ~ model.place ~ ': ' ~ option) %}
    {% endfor %}
    {% if model.reported_pool %}
        {% do creditmart._check_labels_are_text(pool_table, 'pool', columns[model.reported_pool], features) %}
    {% endif %}
    {% if model.reported_pd %}
        {% set name = creditmart.column(model.reported_pd) %}
        {% if columns[model.reported_pd].kind != 'number' %}
            {% do creditmart._refuse(
                'The reported PDs in "' ~ model.reported_pd ~ '" must be numbers, but their type is '
                ~ columns[model.reported_pd].type ~ '. Convert them in portfolio.sql.'
            ) %}
        {% endif %}
        {# A stray value is a finding. With percentages, those under 1 would pass for PDs. #}
        {% set found = creditmart._read(
            'select count(' ~ name ~ ') as given, count(case when ' ~ name ~ ' > 1 then 1 end) as above from ' ~ features
        )[0] %}
        {% if found.above * 20 > found.given %}
            {% do creditmart._refuse(
                found.above ~ ' of the reported PDs in "' ~ model.reported_pd ~ '" are above 1. If they are percentages,'
                ~ ' divide them by 100 in portfolio.sql. If they are codes, make them NULL.'
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}


{# The blocks of _feature_counts for the audited models. Bins are the tenths or the categories of the reference period. #}
{% macro _audit_blocks(features) %}
    {% set blocks = [] %}
    {% for model in creditmart._audited_models() if model.parameters %}
        {% set reference = '_cm_report_period is not distinct from ('
            ~ creditmart._reference_period(model, features, creditmart._has_dates(features)) ~ ')' %}
        {% for term in creditmart._audit_parameters(model, features).terms %}
            {% set is_cut = term.categories is none and term.column.kind == 'number' %}
            {% set rules = creditmart._bin_rules(
                [(creditmart._tenths if is_cut else creditmart._commonest)(term, features, reference)], ['all']
            ) %}
            {% if loop.first %}
                {% do blocks.append({'where': 'true', 'features': []}) %}
            {% endif %}
            {% for model_id in model.ids.values() %}
                {% set own = [] %}
                {% for rule in rules %}
                    {% do own.append(dict(rule, model_id=model_id)) %}
                {% endfor %}
                {% do blocks[-1].features.append({
                    'rules': own, 'is_outside': term.is_outside, 'points': '-' ~ creditmart.scale_factor() ~ ' * ' ~ term.log_odds,
                }) %}
            {% endfor %}
        {% endfor %}
    {% endfor %}
    {{ return(blocks) }}
{% endmacro %}


{# Each edge is the first value past a tenth of the rows, to four digits, so a value that fills a tenth stands alone. #}
{% macro _tenths(term, features, reference) %}
    {% set name = creditmart.column(term.column.name) %}
    {% set query %}
        with amounts as (
            select {{ name }} as amount, sum(_cm_weight) as weight
            from {{ features }}
            where {{ reference }} and abs({{ name }}) < cast('inf' as double) and _cm_weight > 0
            group by 1
        ),

        ranked as (
            select amount, floor(10 * (sum(weight) over (order by amount) - weight) / sum(weight) over ()) as tenth
            from amounts
        )

        select min(amount) as edge from ranked where tenth > 0 group by tenth
    {% endset %}
    {% set edges = [] %}
    {% for row in creditmart._read(query) %}
        {% do edges.append(('%.4g' % row.edge) | float) %}
    {% endfor %}
    {{ return({'feature': term.column.name, 'kind': 'cuts', 'cuts': edges | unique | sort}) }}
{% endmacro %}


{% macro _commonest(term, features, reference) %}
    {% set value = creditmart._compared_value(term.column.name, term.column.kind != 'number') %}
    {% set seen = creditmart._read(
        'select ' ~ creditmart._as_text(value) ~ ' as seen from ' ~ features ~ ' where ' ~ reference ~ ' and ' ~ value
        ~ ' is not null group by 1 order by sum(_cm_weight) desc, 1 limit ' ~ creditmart.setting('max_categories')
    ) | map(attribute='seen') %}
    {% set groups = [] %}
    {% for category in ((term.categories or []) + creditmart._in_type_of(term.column, seen)) | unique(case_sensitive=true) %}
        {% do groups.append([none, [category]]) %}
    {% endfor %}
    {{ return({'feature': term.column.name, 'kind': 'groups', 'groups': groups}) }}
{% endmacro %}
