{# The search for the terms that explain a gap between reported and recomputed log-odds. docs/auditing.md gives the method. #}

{# The rows of `gaps` once for each term, with what the term adds to the log-odds and the state of its input. #}
{% macro _gap_terms(gaps, features) %}
    {%- set queries = [] -%}
    {%- for model in creditmart._audited_models() if model.ids | length == 2 -%}
        {%- set parameters = creditmart._audit_parameters(model, features) -%}
        {%- set lists = {'_cm_term': [], '_cm_part': [], '_cm_state': [], '_cm_coefficient': []} -%}
        {%- for term in parameters.terms -%}
            {%- do lists._cm_term.append(creditmart.text(term.column.name)) -%}
            {%- do lists._cm_part.append(term.log_odds) -%}
            {%- do lists._cm_state.append(term.state) -%}
            {%- do lists._cm_coefficient.append('cast(null as double)' if term.categories is not none else creditmart._number(term.coefficient)) -%}
        {%- endfor -%}
        {%- do queries.extend([[model.name, parameters.intercept, lists]] if parameters.terms else []) -%}
    {%- endfor -%}
    {%- set nothing = {'_cm_term': ["''"], '_cm_part': ['0e0'], '_cm_state': ["''"], '_cm_coefficient': ['0e0']} -%}

    {%- for name, intercept, lists in queries or [['', 0, nothing]] %}
    {{ 'union all' if not loop.first }}
    select
        {{ creditmart.text(name) }} as model_id,
        _cm_observation_id as observation_id,
        {{ creditmart._number(intercept) }} as intercept,
        {{ creditmart._stack(lists) }}
    from {{ features }}
    where _cm_observation_id in (select observation_id from {{ gaps }} where model_id = {{ creditmart.text(name) }})
    {%- endfor %}
{% endmacro %}


{#
    One step, as CTEs. From `rest_N-1`, the gap that is left in each row, it gives `step_N`, the best explanation in
    each case (a model's period), and `rest_N`. An explanation is a line in one term, or a shift for each of its classes.
#}
{% macro _gap_step(number) %}
    {%- set term = 'partition by case_number, term' -%}
    {%- set loss = 'sum(case when abs(%s) > tolerance then least(abs(%s), reach) else 0 end)' -%}

    rows_{{ number }} as (
        select
            terms.*,
            rest.gap,
            rest.gap - median(rest.gap) over (partition by terms.case_number, terms.term) as off_centre,
            median(rest.gap) over (partition by terms.case_number, terms.term, terms.class) as class_gap
        from terms
        inner join rest_{{ number - 1 }} as rest
            on terms.case_number = rest.case_number and terms.observation_id = rest.observation_id
    ),

    -- Theil's slope: the median over pairs of rows that lie half the sample apart.
    slopes_{{ number }} as (
        select case_number, term, median(slope) as slope
        from (
            select case_number, term, (max_by(gap, part) - min_by(gap, part)) / (max(part) - min(part)) as slope
            from rows_{{ number }}
            where is_plain
            group by case_number, term, pair_number
            having max(part) - min(part) > 1e-9
        ) as pairs
        group by case_number, term
    ),

    -- A deviation counts up to its reach, so that a few wild rows cannot decide.
    scales_{{ number }} as (
        select
            case_number,
            term,
            {{ creditmart._quantile('case when abs(off_centre) > tolerance then abs(off_centre) end', 0.9) }} as reach,
            coalesce(min_by(class_gap, case when is_plain then abs(class_gap) end), 0) as base_gap
        from rows_{{ number }}
        group by case_number, term
    ),

    fits_{{ number }} as (
        select
            *,
            gap - slope * part - median(gap - slope * part) over ({{ term }}) as off_line,
            gap - class_gap as off_class
        from rows_{{ number }}
        inner join scales_{{ number }} using (case_number, term)
        left join slopes_{{ number }} using (case_number, term)
        where reach is not null
    ),

    classes_{{ number }} as (
        select
            case_number,
            term,
            class,
            count(*) as row_count,
            max(slope) as slope,
            max(coefficient) as coefficient,
            max(base_gap) as base_gap,
            sum(least(abs(class_gap - base_gap), reach)) as shifted,
            {{ loss % ('off_centre', 'off_centre') }} as before,
            {{ loss % ('off_line', 'off_line') }} as after_line,
            {{ loss % ('off_class', 'off_class') }} as after_classes
        from fits_{{ number }}
        group by case_number, term, class
    ),

    options_{{ number }} as (
        select
            case_number,
            term,
            max(slope) as slope,
            max(coefficient) as coefficient,
            max(base_gap) as base_gap,
            case when max(shifted) > 0.7 * sum(shifted) then max_by(class, shifted) end as class,
            -- A set of dummies is a line only where it was left out. Classes pay for what chance would explain.
            case when max(coefficient) is not null and max(slope) is not null or abs(max(slope) + 1) < 0.05
                then 1 - sum(after_line) / sum(before) else 0 end as line_share,
            1 - sum(after_classes) / sum(before) as class_share,
            2e0 * count(*) / sum(row_count) as by_chance,
            2e0 / sum(row_count) as line_by_chance
        from classes_{{ number }}
        group by case_number, term
    ),

    step_{{ number }} as (
        select case_number, {{ number }} as step, term, is_line, slope, coefficient, base_gap, class, step_share
        from (
            select
                *,
                line_share - line_by_chance >= class_share - by_chance as is_line,
                case when line_share - line_by_chance >= class_share - by_chance then line_share else class_share end as step_share,
                greatest(line_share - line_by_chance, class_share - by_chance) as merit,
                row_number() over (
                    partition by case_number order by greatest(line_share - line_by_chance, class_share - by_chance) desc, term
                ) as place
            from options_{{ number }}
        ) as ranked
        where place = 1 and merit > 0.05
    ),

    rest_{{ number }} as (
        select
            own.case_number,
            own.observation_id,
            own.gap - case
                when step.is_line then step.slope * own.part
                when not step.is_line then own.class_gap - step.base_gap
                else 0
            end as gap
        from rows_{{ number }} as own
        left join step_{{ number }} as step on own.case_number = step.case_number
        where own.term = coalesce(step.term, own.first_term)
    )
{% endmacro %}


{# What the steps found, and then the constant that is left, from rows of model_id, period, observation_id, gap and tolerance. #}
{% macro _gap_findings(gaps, features, steps=4) %}
    with rest_0 as (
        select *, dense_rank() over (order by model_id, period) as case_number from {{ gaps }}
    ),

    stacked as (
        select
            rest_0.case_number,
            rest_0.observation_id,
            rest_0.tolerance,
            given.intercept,
            given._cm_term as term,
            given._cm_part as part,
            given._cm_state as state,
            given._cm_coefficient as coefficient,
            coalesce(given._cm_state not in ('missing', 'below the floor', 'above the cap'), true) as is_plain
        from ({{ creditmart._gap_terms(gaps, features) }}) as given
        inner join rest_0 on given.model_id = rest_0.model_id and given.observation_id = rest_0.observation_id
    ),

    terms as (
        select
            *,
            min(term) over (partition by case_number) as first_term,
            coalesce(state, 'tenth ' || floor(10 * (rank() over own - 1) / count(*) over whole)) as class,
            mod(row_number() over (partition by case_number, term, is_plain order by part, observation_id),
                cast(ceil(count(*) over whole / 2) as bigint)) as pair_number
        from stacked
        window whole as (partition by case_number, term, is_plain), own as (partition by case_number, term, is_plain order by part)
    ),
    {% for number in range(1, steps + 1) %}
    {{ creditmart._gap_step(number) }},
    {% endfor %}
    steps as (
        select
            *,
            step_share * exp(coalesce(sum(ln(greatest(1 - step_share, 1e-300)))
                over (partition by case_number order by step rows between unbounded preceding and 1 preceding), 0)) as share
        from ({% for number in range(1, steps + 1) %}{{ ' union all ' if not loop.first }}select * from step_{{ number }}{% endfor %}) as found
    ),

    levels as (
        select
            first.case_number,
            max(first.model_id) as model_id,
            max(first.period) as period,
            max(first.tolerance) as tolerance,
            median(first.gap) as median_gap,
            {{ creditmart._quantile('first.gap', 0.9) }} - {{ creditmart._quantile('first.gap', 0.1) }} as first_spread,
            median(last.gap) as level,
            {{ creditmart._quantile('last.gap', 0.9) }} - {{ creditmart._quantile('last.gap', 0.1) }} as last_spread
        from rest_0 as first
        inner join rest_{{ steps }} as last on first.case_number = last.case_number and first.observation_id = last.observation_id
        group by first.case_number
    ),

    constants as (
        select
            levels.*,
            intercepts.intercept,
            -- Where the steps leave noise, a small constant is theirs and no finding.
            case
                when abs(level) <= tolerance or (last_spread > 2 * tolerance and abs(level) <= first_spread) then null
                when abs(level + intercept) <= 0.1 * abs(intercept) then 'left out'
                else 'constant shift'
            end as constant_finding
        from levels
        inner join (select distinct case_number, intercept from terms) as intercepts on levels.case_number = intercepts.case_number
    ),

    cases as (
        select
            *,
            case constant_finding when 'left out' then -intercept when 'constant shift' then level else 0 end as shift,
            last_spread <= greatest(2 * tolerance, 0.1 * first_spread) as is_explained
        from constants
    ),

    by_term as (
        select
            case_number,
            term,
            is_line,
            case when not is_line and class not like 'tenth%' then class end as class,
            min(step) as step,
            sum(share) as share,
            sum(slope) as slope,
            max(coefficient) as coefficient
        from steps
        group by 1, 2, 3, 4
    ),

    named as (
        select
            by_term.*,
            case
                when is_line and abs(slope + 1) < 0.05 and is_explained then 'left out'
                when is_line and is_explained then 'other coefficient'
                when class = 'missing' then 'missing values'
                when class in ('below the floor', 'above the cap') then 'floor or cap'
                when class is not null or coefficient is null then 'category'
                else 'other input'
            end as finding
        from by_term
        inner join cases on by_term.case_number = cases.case_number
    ),

    findings as (
        select
            case_number,
            min(step) as step,
            term,
            finding,
            class,
            sum(share) as share,
            max(case when finding = 'other coefficient' then coefficient end) as stated,
            max(case when finding = 'other coefficient' then coefficient * (1 + slope) end) as implied
        from named
        group by case_number, term, finding, class

        union all

        select case_number, 0, 'intercept', constant_finding, null, null, intercept, intercept + shift
        from cases
        where constant_finding is not null

        union all

        select
            cases.case_number, {{ steps + 1 }}, null, 'unexplained', null,
            1 - coalesce((select sum(share) from steps where steps.case_number = cases.case_number), 0), null, null
        from cases
        inner join rest_{{ steps }} as last on cases.case_number = last.case_number
        where abs(last.gap - cases.level) > greatest(cases.tolerance, 0.1 * cases.first_spread)
        group by cases.case_number
    )

    select
        cases.model_id,
        cases.period,
        findings.step,
        findings.term,
        findings.finding,
        findings.class,
        findings.share,
        findings.stated,
        findings.implied,
        cases.median_gap,
        cases.median_gap - cases.shift as gap_less_constant
    from findings
    inner join cases on findings.case_number = cases.case_number
{% endmacro %}
