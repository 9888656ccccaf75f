{# The queries that `creditmart fit` runs, so that Python repeats no formula. `dbt build` uses none of them. #}

{% macro _fit_inputs() %}
    {% set settings = {} %}
    {% for name in creditmart._settings() %}
        {% do settings.update({name: creditmart.setting(name)}) %}
    {% endfor %}
    {{ return({
        'format_version': creditmart._format_version(),
        'settings': settings,
        'setting_rows': creditmart._fit_settings(),
        'steps': creditmart._selection_steps(),
        'segments': creditmart._segments(ref('_features')),
        'grades': creditmart._read_master_scale(ref('master_scale')),
        'analyst_definitions': creditmart._analyst_definitions(ref('bin_definitions'), ref('_features')),
    }) }}
{% endmacro %}


{% macro _fit_table(name) %}
    select * from {{ ref(name) }}
{% endmacro %}


{% macro _fit_segment_counts() %}
    select
        _cm_segment as segment,
        cast(sum(_cm_weight * (1 - _cm_is_default)) as double) as goods,
        cast(sum(_cm_weight * _cm_is_default) as double) as bads
    from {{ ref('_features') }}
    where {{ creditmart._is_training() }}
    group by _cm_segment
{% endmacro %}


{# The fine classes counted in each cohort, whose name stands in the column `sample`. #}
{% macro _fit_cohort_counts(classes) %}
    {% set unit = creditmart.setting('trend_cohorts') %}
    {% if unit != 'period' and not creditmart._has_dates(ref('_features')) %}
        {% do creditmart._refuse('trend_cohorts: ' ~ unit ~ ' needs dates, but the periods are whole numbers. Set it to period.') %}
    {% endif %}
    {% set cohort = creditmart._as_text('_cm_period' if unit == 'period' else "date_trunc('" ~ unit ~ "', _cm_period)") %}
    {% set count = creditmart._read(
        'select count(distinct ' ~ cohort ~ ') as cohorts from ' ~ ref('_features') ~ ' where ' ~ creditmart._is_training()
    )[0].cohorts %}
    {% if count > 120 %}
        {% do creditmart._refuse('trend_cohorts: ' ~ unit ~ ' gives ' ~ count ~ ' cohorts, and the most is 120. Choose a longer one.') %}
    {% endif %}
    {{ creditmart._bin_counts(ref('_features'), creditmart._segment_blocks(classes, creditmart._is_training()), sample=cohort) }}
{% endmacro %}


{% macro _fit_bin_stats(definitions, segment) %}
    {{ creditmart._bin_stats(ref('_features'), creditmart._bin_rules(definitions, [segment]), creditmart._is_training()) }}
{% endmacro %}


{% macro _fit_bin_warnings(bins) %}
    {%- set columns = dict(
        creditmart._rule_columns(), observations='double', goods='double', bads='double', default_rate='double'
    ) %}
    with analyst_bins as (
        {{ creditmart._literal_rows(columns, bins) }}
    )

    select message from ({{ creditmart._bin_warnings('analyst_bins') }}) as found order by subject, message
{% endmacro %}


{# Training rows as bin numbers. Equal rows are merged and all are sorted, so row order cannot reach the fit. #}
{% macro _fit_design(bins, segment) %}
    {%- set names = [] %}
    with binned as (
        select
        {%- for rules in creditmart._group(bins, 'feature').values() %}
        {%- do names.append('bin_' ~ loop.index) %}
        cast({{ creditmart._bin_case(rules) }} as {{ 'tinyint' if rules | length < 128 else 'smallint' }}) as {{ names[-1] }},
        {%- endfor %}
        _cm_is_default,
        _cm_weight
        from {{ ref('_features') }}
        where {{ creditmart._is_training() }} and {{ creditmart._in_segment(segment) }}
    )

    select
        {{ names | join(', ') }},
        cast(sum(_cm_weight * (1 - _cm_is_default)) as double) as goods,
        cast(sum(_cm_weight * _cm_is_default) as double) as bads
    from binned
    group by {{ names | join(', ') }}
    order by {{ names | join(', ') }}
{% endmacro %}


{% macro _fit_points(bins, intercept) %}
    with bins as (
        {{ creditmart._literal_rows({'feature': 'text', 'bin_number': 'int', 'log_odds': 'double'}, bins) }}
    )

    select
        *,
        {{ creditmart.scale_factor() }} as score_factor,
        {{ creditmart.scale_offset() }} as score_offset
    from ({{ creditmart.points_table('bins', creditmart._number(intercept), log_odds='log_odds') }}) as points
{% endmacro %}


{% macro _fit_score_counts(card, segment) %}
    select
        {{ creditmart.text(segment) }} as segment,
        _cm_sample as sample,
        score,
        cast(sum(_cm_weight * (1 - _cm_is_default)) as double) as goods,
        cast(sum(_cm_weight * _cm_is_default) as double) as bads
    from ({{ creditmart._scored(
        ref('_features'), dict(card, where=creditmart._in_segment(segment)), ['_cm_sample', '_cm_is_default', '_cm_weight']
    ) }}) as scored
    where _cm_sample is not null and _cm_weight > 0
    group by _cm_sample, score
    order by _cm_sample, score
{% endmacro %}


{% macro _fit_discrimination(score_counts) %}
    with given as (
        {{ creditmart._literal_rows(
            {'segment': 'text', 'sample': 'text', 'score': 'int', 'goods': 'double', 'bads': 'double'}, score_counts
        ) }}
    ),

    score_counts as (
        {{ creditmart._with_whole('given', ['sample', 'score', 'goods', 'bads']) }}
    )

    select * from ({{ creditmart.discrimination('score_counts', by=['segment', 'sample']) }}) as ranking
    order by segment = 'all', segment, sample desc
{% endmacro %}
